using Sonant.Annotations;

namespace Sonant.Tests.Annotations;

public sealed class KeptTierTests : IDisposable
{
    private const string Short = """
        File type = "ooTextFile"
        Object class = "TextGrid"
        0 3 <exists> 2
        "IntervalTier" "words" 0 3 3
        0 0.123456789012 "" 0.123456789012 1 "" 1 3 " hi there"
        "TextTier" "tones" 0 3 1
        1.5 "H*"
        """;

    private const string Chronological = """
        "Praat chronological TextGrid text file"
        0 3 2
        "IntervalTier" "words" 0 3
        "TextTier" "tones" 0 3
        1 0 0.123456789012 ""
        1 0.123456789012 1 ""
        1 1 3 " hi there"
        2 1.5 "H*"
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Short)]
    [InlineData(Chronological)]
    public void TheTranscriptsTiersAreCopiedWithTheirPointsAndBoundaries(string text)
    {
        List<PraatTier> tiers = Save(scratch.Write("in/hello.TextGrid", text), "out.TextGrid");

        Assert.Equal(["words", "tones", "words (sonant)", "phones"], tiers.Select(tier => tier.Name));
        Assert.Equal([new(0, 0.123456789012, ""), new(0.123456789012, 1, ""), new(1, 3, " hi there")], tiers[0].Intervals);
        Assert.True(tiers[1].IsPointTier);
        Assert.Equal([new(1.5, 1.5, "H*")], tiers[1].Intervals);
        Assert.Equal(3, tiers[3].Intervals[^1].End);
    }

    [Fact]
    public void AligningAgainReplacesTheResultAndItsTiers()
    {
        string transcript = scratch.Write("in/hello.TextGrid", Short);
        Save(transcript, "first.TextGrid");
        Save(transcript, "first.TextGrid");
        Save(scratch.PathOf("first.TextGrid"), "second.TextGrid");

        Assert.False(TextGridWriter.IsUnedited(scratch.PathOf("first.TextGrid")));
        Assert.Equal(File.ReadAllText(scratch.PathOf("first.TextGrid")), File.ReadAllText(scratch.PathOf("second.TextGrid")));
    }

    private List<PraatTier> Save(string transcript, string name)
    {
        string path = scratch.PathOf(name);
        Annotation alignment = TextGridWriter.KeepTranscriptTiers(Samples.Greeting with { TranscriptPath = transcript });
        Assert.Empty(AnnotationFile.Save(path, [alignment], AnnotationFormat.TextGrid));
        return PraatTier.ReadAll(path, File.ReadAllText(path));
    }
}
