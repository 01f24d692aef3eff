using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Tests.Annotations;

public sealed class TypedSubtitleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("\"Well,\"  she\nsaid—no!", "Well she said no", "\"Well,\" she said—no!")]
    [InlineData("今日は「良い」天気です。", "今日 は 良い 天気 です", "今日は「良い」天気です。")]
    [InlineData("Hi [door slams] there.", "Hi [door_slams] there", "Hi [door slams] there.")]
    [InlineData("Go. \"The cat sat.\" (The dog ran.)", "Go The dog ran", "Go. (The dog ran.)")]
    [InlineData("I ran home. He ran home. Bye!", "I ran home Bye", "I ran home. Bye!")]
    [InlineData("Oui ! Il dit « non ».", "Oui non", "Oui ! « non ».")]
    [InlineData("Another, text.", "edited words", "edited words")]
    public void TheWordsThatWereSaidAreGivenAsTyped(string typed, string words, string expected) =>
        Assert.Equal([expected], TextsOf(Aligned(Samples.Of("u", words.Split(' ')), new TranscriptPassage(null, typed))));

    [Fact]
    public void ALongTextIsCutAtASentenceAndWrappedWithoutAddedSpaces()
    {
        string[] words = [.. Enumerable.Repeat("あいうえおかきく", 14)];
        string typed = $"{string.Concat(words[..6])}。{string.Concat(words[6..])}。";

        string[] texts = TextsOf(Aligned(Samples.Of("u", words), new TranscriptPassage(null, typed)));

        string three = string.Concat(words[..3]);
        string four = string.Concat(words[..4]);
        Assert.Equal([$"{three}\n{three}。", $"{four}\n{four}。"], texts);
    }

    [Fact]
    public void EachPassageStartsACueAndAnUnnamedSpeakerIsNotLost()
    {
        Tier[] tiers = [new("words", [new(0, 1, "Hi"), new(2, 3, "Bye")]), new("Ann - words", [new(1, 2, "Yes")])];
        Annotation alignment = Aligned(new Annotation("u", 3, tiers), new(null, "Hi!"), new("Ann", "Yes?"), new(null, "Bye."));

        using var text = new StringWriter();
        AnnotationFile.Write(text, [alignment], AnnotationFormat.Text, Tier.Words);

        Assert.Equal(["Hi!", "Yes?", "Bye."], TextsOf(alignment));
        Assert.Equal("u Hi Yes Bye\n", text.ToString());
    }

    [Fact]
    public void PhonesStayAsTheyAre()
    {
        Annotation alignment = Aligned(Samples.Timed("u", 1, (0, 0.5, "a"), (0.5, 1, "b")), new TranscriptPassage(null, "Ab!"));

        Assert.Equal(["a b"], TextsOf(alignment));
    }

    [Fact]
    public void RetimedSubRipKeepsEveryCueWithItsMarkup()
    {
        const string Subtitles = "1\n00:00:05,000 --> 00:00:06,000\nANN: <i>One,</i>\n(sighs) two.\n\n"
            + "2\n00:00:07,000 --> 00:00:08,000\n(music)\n\n3\n00:00:09,000 --> 00:00:10,000\n- Three?\n- Four.\n\n";

        Assert.Equal(
            "1\n00:00:01,000 --> 00:00:02,750\nANN: <i>One,</i>\n(sighs) two.\n\n2\n00:00:03,000 --> 00:00:04,000\n(music)\n\n"
            + "3\n00:00:05,000 --> 00:00:06,000\n- Three?\n- Four.\n\n",
            Samples.Written(AnnotationFormat.Srt, Retimed(Subtitles)));
    }

    [Fact]
    public void RetimedWebVttKeepsItsVoicesInBothFormats()
    {
        Annotation alignment = Retimed(
            "WEBVTT\n\n00:07.000 --> 00:08.000 line:0\n<v Ann>One <00:07.500>two\n<v Ben>three &amp; four\n");

        Assert.Equal(
            "WEBVTT\n\n1/u\n00:00:01.000 --> 00:00:06.000 line:0\n<v Ann>One two\n<v Ben>three &amp; four\n\n",
            Samples.Written(AnnotationFormat.Vtt, alignment));
        Assert.Equal(["Ann: One two\nBen: three & four"], TextsOf(alignment));
    }

    [Fact]
    public void WordsThatLookLikeTagsStayTextInSubRip()
    {
        string written = Samples.Written(AnnotationFormat.Srt, Samples.Of("u", "<s>", "<unk>", @"{\an8}", "</s>"));

        Assert.Contains("<\u2060s> <\u2060unk> {\u2060\\an8} <\u2060/s>", written, StringComparison.Ordinal);
        Assert.Equal(@"<s> <unk> {\an8} </s>", AnnotationFile.LoadText(new StringReader(written), "u")[0].Tiers[0].Text);
    }

    private static string[] TextsOf(Annotation annotation) =>
        [.. Samples.Written(AnnotationFormat.Srt, annotation).Trim().Split("\n\n").Select(cue => cue.Split('\n', 3)[2])];

    private static Annotation Aligned(Annotation annotation, params TranscriptPassage[] passages) =>
        Aligned(annotation, file: null, passages);

    private static Annotation Aligned(Annotation annotation, string? file, TranscriptPassage[] passages)
    {
        var recording = Recording.FromWaveform(new Waveform(new float[160], 16000), "u");
        var utterance = new Utterance("u", "s", recording) { Text = "", Passages = passages, TranscriptFile = file };
        return AnnotationOrigins.WithTranscripts([annotation], new Corpus([utterance]))[0];
    }

    private Annotation Retimed(string subtitles)
    {
        Interval[] words = [new(1, 1.5, "One"), new(2.5, 2.75, "two"), new(5, 5.5, "Three"), new(5.5, 6, "Four")];
        TranscriptPassage[] passages = [new(null, "One two Three Four") { Start = 5 }];
        return Aligned(new Annotation("u", 10, [new Tier(Tier.Words, words)]), scratch.Write("u.txt", subtitles), passages);
    }
}
