using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Tests.Corpora;

public sealed class RecordingTimesTests : IDisposable
{
    private readonly Scratch scratch = new();

    public RecordingTimesTests()
    {
        ToySpeech.Save(scratch.PathOf("a.wav"), new float[ToySpeech.Rate]);
        scratch.Write("wav.scp", "r1 a.wav\nr2 a.wav\n");
        scratch.Write("segments", "u1 r2 5 6\nu2 r1 2.5 4\nu3 r1 1 2\n");
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void SegmentsAreJoinedOnTheClockOfTheirRecording() =>
        Assert.Equal(["r1 words: u3 1.25, u2 2.75", "r2 words: u1 5.25"], Joined());

    [Fact]
    public void SpeakersKeepTiersOfTheirOwn()
    {
        scratch.Write("utt2spk", "u1 anna\nu2 anna\nu3 ben\n");

        Assert.Equal(["r1 ben - words: u3 1.25", "r1 anna - words: u2 2.75", "r2 words: u1 5.25"], Joined());
    }

    [Fact]
    public void TheChannelsOfSegmentsStayApart()
    {
        scratch.Write("segments", "u1 r1 5 6 1\nu2 r1 2.5 4 0\n");

        Assert.Equal(["r1-1 words: u2 2.75", "r1-2 words: u1 5.25"], Joined());
    }

    [Fact]
    public void TheChannelTableNamesFilesAndChannels()
    {
        scratch.Write("reco2file_and_channel", "r1 call B\nr2 call A\n");

        Assert.Equal(["call-A words: u1 5.25", "call-B words: u3 1.25, u2 2.75"], Joined());
    }

    [Theory]
    [InlineData("r1 call B\n", "no line for 'r2'")]
    [InlineData("r1 call B\nr2 call\n", "2 fields")]
    [InlineData("r1 call B\nr2 call A\nr1 call A\n", "earlier line")]
    public void AFaultyChannelTableMattersOnlyWhenItIsUsed(string table, string cause)
    {
        scratch.Write("reco2file_and_channel", table);
        var corpus = Corpus.Load(scratch.Root);

        Assert.Empty(corpus.Problems);
        Assert.Contains(cause, Assert.Throws<InputException>(() => new RecordingTimes(corpus)).Problem.Cause);
    }

    [Fact]
    public void SegmentsOutsideKaldiFoldersTakeTheirFilesName()
    {
        var segment = new Utterance("u1", "anna", Recording.FromFile("talks/monday.wav")) { Start = 3, End = 4 };
        var whole = new Utterance("u2", "anna", Recording.FromFile("talks/tuesday.wav"));

        Assert.Equal(["monday words: u1 3.25", "u2 words: u2 0.25"], Joined(new Corpus([segment, whole])));
    }

    // Each utterance's result is its own id as one word, which starts a quarter of a second into it.
    private string[] Joined(Corpus? corpus = null)
    {
        static Annotation ResultOf(Utterance utterance) =>
            new(utterance.Id, 1, [new Tier(Tier.Words, [new Interval(0.25, 0.5, utterance.Id)])]);
        static string Describe(Interval word) => $"{word.Label} {AnnotationFields.FormatSeconds(word.Start)}";

        corpus ??= Corpus.Load(scratch.Root);
        return
        [
            .. from annotation in new RecordingTimes(corpus).Join([.. corpus.Utterances.Select(ResultOf)])
               from tier in annotation.Tiers
               select $"{annotation.Id} {tier.Name}: {string.Join(", ", tier.Intervals.Select(Describe))}",
        ];
    }
}
