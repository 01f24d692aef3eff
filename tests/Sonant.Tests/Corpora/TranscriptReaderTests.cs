using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Tests.Corpora;

public sealed class TranscriptReaderTests : CorpusFixture
{
    private const string SubRip = "1\n00:00:01,000 --> 00:00:02,000\n<i>One.</i>\n\n2\n00:00:02,500 --> 00:00:04,000\nTwo.\n";

    private const string WebVtt = "WEBVTT\n\n00:01.000 --> 00:02.000\n<v Anna>One.\n\n00:02.200 --> 00:04.000\n<v Ben>Two.\n";

    private const string Grid = """
        "ooTextFile" "TextGrid" 0 2 <exists> 2 "IntervalTier" "Anna" 0 2 1 0 2 "hello"
        "IntervalTier" "translation" 0 2 1 0 2 "hallo"
        """;

    private const string Elan = """
        <?xml version="1.0" encoding="UTF-8"?>
        <ANNOTATION_DOCUMENT><HEADER TIME_UNITS="milliseconds"/><TIME_ORDER>
        <TIME_SLOT TIME_SLOT_ID="t1" TIME_VALUE="1000"/><TIME_SLOT TIME_SLOT_ID="t2" TIME_VALUE="2000"/>
        <TIME_SLOT TIME_SLOT_ID="t3" TIME_VALUE="2200"/><TIME_SLOT TIME_SLOT_ID="t4" TIME_VALUE="4000"/></TIME_ORDER>
        <TIER LINGUISTIC_TYPE_REF="u" TIER_ID="Ben"><ANNOTATION>
        <ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="t3" TIME_SLOT_REF2="t4">
        <ANNOTATION_VALUE>Two.</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
        <TIER LINGUISTIC_TYPE_REF="u" TIER_ID="Anna"><ANNOTATION>
        <ALIGNABLE_ANNOTATION ANNOTATION_ID="a2" TIME_SLOT_REF1="t1" TIME_SLOT_REF2="t2">
        <ANNOTATION_VALUE>One.</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
        <LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="u" TIME_ALIGNABLE="true"/></ANNOTATION_DOCUMENT>
        """;

    [Theory]
    [InlineData("a.vtt", WebVtt)]
    [InlineData("a.txt", WebVtt)]
    [InlineData("a.wav.vtt", WebVtt)]
    [InlineData("a.eaf", Elan)]
    public void HintedTimesGiveOneUtteranceOfPassages(string name, string content)
    {
        Touch("a.wav");
        string path = Files.Write(name, content);

        Utterance utterance = Assert.Single(Load().Utterances);

        Assert.Equal(("a", "One.\nTwo.", path), (utterance.Id, utterance.Text, utterance.TranscriptFile));
        TranscriptPassage ben = new("Ben", "Two.") { Start = 2.2, End = 4 };
        Assert.Equal([new("Anna", "One.") { Start = 1, End = 2 }, ben], utterance.Passages);
        Assert.Equal([ben], Load("", new CorpusOptions { SpeakerTiers = ["ben"] }).Utterances[0].Passages);
    }

    [Fact]
    public void APlainTranscriptComesFirstUnlessOnlyAnotherIsNamed()
    {
        Touch("a.wav");
        string[] paths = [Files.PathOf("a.wav"), Files.Write("a.srt", SubRip), Files.Write("a.txt", "plain")];

        Assert.Equal("plain", Assert.Single(Load().Utterances).Text);
        Assert.Equal("plain", Assert.Single(Corpus.Load(paths).Utterances).Text);
        Assert.Equal("One.\nTwo.", Assert.Single(Corpus.Load(paths[..2]).Utterances).Text);
    }

    [Theory]
    [InlineData(AnnotationFormat.Json, "a.json")]
    [InlineData(AnnotationFormat.Tsv, "a.tsv")]
    [InlineData(AnnotationFormat.Ctm, "a.ctm")]
    [InlineData(AnnotationFormat.TextGrid, "a.TextGrid")]
    public void SonantsOwnResultIsNoTranscript(AnnotationFormat format, string name)
    {
        Touch("a.wav");
        AnnotationFile.Save(Files.PathOf(name), [new Annotation("a", 1, [new Tier(Tier.Words, [new(0, 1, "hi")])])], format);

        AssertProblem(Load().Utterances[0].TranscriptProblem, "a.wav", null, "has no transcript");
    }

    [Theory]
    [InlineData("a.odt", "x", "OpenDocument")]
    [InlineData("a.xyz", "x", "export it as")]
    [InlineData("a.en.vtt", WebVtt, "--transcript")]
    [InlineData("a.json", "{\"gain\": 3}", "JSON")]
    public void AFileThatIsNotReadIsNamedUnlessThereIsATranscript(string name, string content, string phrase)
    {
        Touch("a.wav");
        Files.Write(name, content);

        Problem problem = Load().Utterances[0].TranscriptProblem!;
        Files.Write("a.srt", SubRip);

        AssertProblem(problem, name, null, phrase);
        Assert.Equal("One.\nTwo.", Load().Utterances[0].Text);
    }

    [Fact]
    public void TheChoiceOfTiersIsOneNoteForTheCorpus()
    {
        Touch("a.wav", "b.wav");
        string[] grids = [Files.Write("a.TextGrid", Grid), Files.Write("b.TextGrid", Grid)];

        Corpus corpus = Load();

        Assert.Equal(grids, corpus.Utterances.Select(utterance => utterance.TranscriptFile));
        Assert.Contains("and 1 other file: Took the tier 'Anna'", Assert.Single(corpus.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void AGivenFileReplacesTheRecordingsOwnTranscript()
    {
        Touch("a.wav");
        Files.Write("a.txt", "plain");
        var options = new CorpusOptions { TranscriptFile = Files.Write("elsewhere", Grid) };

        Utterance turn = Assert.Single(Load("a.wav", options).Utterances);

        Assert.Equal(("a/Anna/0001", "hello"), (turn.Id, turn.Text));
        AssertProblem(Refusal("a.wav", options with { TranscriptFile = Files.PathOf("b.srt") }), "b.srt", null, "no such file");
    }

    [Fact]
    public void TrainingGetsPaddedTurnsThatJoinCloseCues()
    {
        WriteWav("a.wav", 9);
        Files.Write("a.srt", SubRip + "\n3\n00:00:07,000 --> 00:00:11,000\nThree.\n");

        Corpus corpus = Load("", new CorpusOptions { SplitAtPassages = true });

        Assert.Equal(
            [("One. Two.", 0.75, 4.25), ("Three.", 6.75, null)], corpus.Utterances.Select(u => (u.Text, u.Start, u.End)));
    }

    [Fact]
    public void TurnsStopGrowingAtThirtySecondsAndTakeInUntimedPassages()
    {
        TranscriptPassage[] passages =
        [
            new(null, "a") { Start = 0, End = 20 },
            new(null, "b") { Start = 20, End = 35 },
            new(null, "c"),
            new(null, "d") { Start = 49, End = 60 },
        ];

        List<TranscribedTurn> turns = Assert.Single(PassageTurns.Of(passages, 100)!).Turns;

        Assert.Equal([("a", 0, 20), ("b c", 20, 49), ("d", 49, 60.25)], turns.Select(t => (t.Transcript.Text, t.Start, t.End)));
    }
}
