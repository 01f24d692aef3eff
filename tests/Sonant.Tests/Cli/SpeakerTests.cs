using Sonant.Annotations;
using Sonant.Tests.Audio;

namespace Sonant.Tests.Cli;

/// <summary>Recordings of several speakers: a TextGrid's tiers, channels, and names in the transcript.</summary>
public sealed class SpeakerTests : IClassFixture<ToyModel>, IDisposable
{
    private static readonly string[] BothSpeakers = ["Anna - words", "Anna - phones", "Ben - words", "Ben - phones"];

    private readonly Scratch scratch = new();
    private readonly ToyTalk talk = new();
    private readonly ToyModel toy;

    public SpeakerTests(ToyModel toy)
    {
        (this.toy, var random) = (toy, new Random(7));
        for (int turn = 0; turn < 4; turn++)
        {
            talk.Say(ToySpeech.Sentence(random), random);
        }

        ToySpeech.Save(scratch.PathOf("in/talk.wav"), talk.Samples);
    }

    private string Result => scratch.PathOf("out/talk.TextGrid");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EachTierOfTurnsBecomesASpeakersWordsAndPhones()
    {
        WriteGrid(Turns("Anna", 0), new Tier("notes", [new(0, 1, "a door slams")]), Turns("Ben", 1));
        Assert.Contains("Wrote 1 utterance", Run("align", "-o", Result).Succeeded().Error);

        AssertBothSpeakers();
        Assert.Equal(talk.Duration, AnnotationFile.Load(Result)[0].Duration, 1e-6);
        Assert.Equal($"talk {string.Join(' ', talk.Sentences.Select(TextOf))}\n", Run("align", "--format", "text").Output);
        Assert.Equal(
            talk.Sentences.Sum(words => words.Sum(word => word.Label.Length)),
            Run("align", "--format", "ctm", "--tier", "phones").Output.Count('\n'));
    }

    [Fact]
    public void NamedTiersAloneAreAlignedOrRecognised()
    {
        WriteGrid(Turns("Anna", 0), Turns("Ben", 1));
        Run("align", "--speaker-tier", "ben", "-o", Result).Succeeded();

        ToyTalk.AssertNear(WordsOf(1), AnnotationFile.Load(Result)[0].FindTier("words")!.Intervals);
        Assert.Equal($"talk {TextOf(WordsOf(0))}\n", Run("recognize", "--lm", toy.WordModel, "--speaker-tier", "Anna").Output);
        Assert.Equal($"talk {string.Join(' ', talk.Sentences.Select(TextOf))}\n", Run("recognize", "--lm", toy.WordModel).Output);
        Assert.Contains(
            "no named tier holds a transcript (its interval tiers: 'Anna', 'Ben')", Run("align", "--speaker-tier", "x").Error);
    }

    [Theory]
    [InlineData(0.3, 0, "")]
    [InlineData(30, 3, "but the recording lasts")]
    public void AnIntervalMayRunALittlePastTheAudio(double past, int exitCode, string message)
    {
        Tier ben = Turns("Ben", 1);
        WriteGrid(Turns("Anna", 0), new Tier("Ben", [ben.Intervals[0], ben.Intervals[1] with { End = talk.Duration + past }]));
        Outcome outcome = Run("align", "-o", Result);

        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
        ToyTalk.AssertNear(
            exitCode == 0 ? WordsOf(1) : talk.Sentences[1], AnnotationFile.Load(Result)[0].FindTier("Ben - words")!.Intervals);
    }

    [Fact]
    public void AlignedWordsServeAsATranscriptAndTheUsersTextGridIsKept()
    {
        WriteGrid(new Tier(
            "Anna - words", WordsOf(0)), new Tier("Anna - phones", [new(0, 1, "x")]), new Tier("Ben - words", WordsOf(1)));
        byte[] before = File.ReadAllBytes(scratch.PathOf("in/talk.TextGrid"));
        Run("align", "-o", scratch.PathOf("in")).Succeeded();
        Run("align", "-o", scratch.PathOf("in")).Succeeded();

        Assert.Equal(before, File.ReadAllBytes(scratch.PathOf("in/talk.TextGrid")));
        Assert.Equal(3, Directory.GetFiles(scratch.PathOf("in")).Length);
        File.Move(scratch.PathOf("in/talk.sonant.TextGrid"), Result);
        AssertBothSpeakers();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EachChannelIsASpeakerWhoMayTalkOverTheOther(bool inTextGrid)
    {
        // The second channel says the same a second later.
        float[] first = [.. talk.Samples, .. new float[ToySpeech.Rate]], second = [.. new float[ToySpeech.Rate], .. talk.Samples];
        scratch.Write("in/talk.wav", Recordings.FloatWav(ToySpeech.Rate, first, second));
        Interval[] words = [.. talk.Sentences.SelectMany(each => each)];
        if (inTextGrid)
        {
            WriteGrid(new Tier(
                "A", [new(0, talk.Duration, TextOf(words))]), new Tier("B", [new(0.5, talk.Duration + 1, TextOf(words))]));
        }
        else
        {
            Array.ForEach(["in/talk-1.txt", "in/talk-2.lab"], path => scratch.Write(path, TextOf(words)));
        }

        Assert.DoesNotContain("warning", Run("align", "--speaker-per-channel", "-o", Result).Succeeded().Error);
        IReadOnlyList<Tier> tiers = AnnotationFile.Load(Result)[0].Tiers;
        Assert.Equal(inTextGrid ? "B - words" : "channel 2 - words", tiers[2].Name);
        ToyTalk.AssertNear(words, tiers[0].Intervals);
        ToyTalk.AssertNear(words.Select(word => word.ShiftedBy(1)), tiers[2].Intervals);
    }

    [Fact]
    public void TiersThatDoNotMatchTheChannelsAreRefused()
    {
        scratch.Write("in/talk.wav", Recordings.FloatWav(ToySpeech.Rate, talk.Samples, talk.Samples));
        WriteGrid(Turns("Anna", 0));

        Assert.Contains("cannot be shared among 2 channels", Run("align", "--speaker-per-channel").Error);
        Assert.Equal(2, Run("align", "--speaker-per-channel", "--channel", "1").ExitCode);
    }

    [Fact]
    public void NamesAndTimeStampsInATranscriptAreNotWords()
    {
        scratch.Write("in/talk.txt", string.Concat(
            talk.Sentences.Select((words, i) => $"[00:0{i}:10] {(i % 2 == 0 ? "Anna" : "Ben")}: {TextOf(words)}.\r\n\r\n")));
        Run("align", "-o", Result).Succeeded();
        AssertBothSpeakers();
    }

    [Fact]
    public void ABrokenTextGridIsNamedAndTheOtherRecordingsGoOn()
    {
        scratch.Write("in/talk.TextGrid", "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\nxmin = 0\n");
        File.Copy(scratch.PathOf("in/talk.wav"), scratch.PathOf("in/other.wav"));
        scratch.Write("in/other.lab", string.Join(' ', talk.Sentences.Select(TextOf)));
        Outcome outcome = Run("align", "--format", "text");

        Assert.Equal(3, outcome.ExitCode);
        Assert.Contains("talk.TextGrid", outcome.Error);
        Assert.StartsWith("other ", outcome.Output, StringComparison.Ordinal);
    }

    private static string TextOf(Interval[] words) => new Tier("", words).Text;

    private Interval[] WordsOf(int speaker) => [.. talk.Sentences.Where((_, i) => i % 2 == speaker).SelectMany(words => words)];

    private Tier Turns(string name, int speaker) => new(
        name,
        [.. talk.Sentences.Where((_, i) => i % 2 == speaker)
            .Select(words => new Interval(words[0].Start - 0.1, words[^1].End + 0.1, TextOf(words)))]);

    // As someone's own: with a line more than Sonant writes.
    private void WriteGrid(params Tier[] tiers)
    {
        using var text = new StringWriter();
        AnnotationFile.Write(text, [new Annotation("talk", talk.Duration, tiers)], AnnotationFormat.TextGrid);
        scratch.Write("in/talk.TextGrid", text + "\n");
    }

    private Outcome Run(string command, params string[] more) =>
        Outcome.OfSonant([command, scratch.PathOf("in"), "--model", toy.Model, .. more]);

    private void AssertBothSpeakers()
    {
        IReadOnlyList<Tier> tiers = AnnotationFile.Load(Result)[0].Tiers;
        Assert.Equal(BothSpeakers, tiers.Select(tier => tier.Name));
        ToyTalk.AssertNear(WordsOf(0), tiers[0].Intervals);
        ToyTalk.AssertNear(WordsOf(1), tiers[2].Intervals);
    }
}
