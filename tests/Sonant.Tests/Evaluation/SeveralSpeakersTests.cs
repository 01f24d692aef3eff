using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.Tests.Annotations;

namespace Sonant.Tests.Evaluation;

/// <summary>Annotations with tiers for each speaker, in scoring and in TSV.</summary>
public sealed class SeveralSpeakersTests
{
    private static readonly Annotation OneTier = Talk(TierOf("", (0, "are"), (1, "you"), (2, "yes"), (3, "now"), (4, "good")));

    private static readonly Annotation Aligned = Talk(
        TierOf("Anna - words", (0, "are"), (1, "you"), (4, "good")),
        TierOf("Anna - phones", (0, "AA"), (1, "Y"), (4, "G")),
        TierOf("Ben - words", (2, "yes"), (3, "no")),
        TierOf("Ben - phones", (2, "Y"), (3, "N")));

    [Theory]
    [InlineData(null)]
    [InlineData("words")]
    public void EverySpeakerIsScoredOnEitherSide(string? tier)
    {
        var options = new ScoringOptions { Tier = tier };

        Assert.Equal(new ErrorCounts(4, 1, 0, 0), Scoring.Errors([Aligned], [OneTier], options).Counts);
        Assert.Equal(new ErrorCounts(4, 1, 0, 0), Scoring.Errors([OneTier], [Aligned], options).Counts);
        Assert.Equal(new ErrorCounts(5, 0, 0, 0), Scoring.Errors([Aligned], [Aligned], options).Counts);
    }

    [Fact]
    public void OneSpeakerCanBeChosen() =>
        Assert.Equal(new ErrorCounts(1, 1, 0, 3), Scoring.Errors([Aligned], [OneTier], new() { Tier = "Ben - words" }).Counts);

    [Fact]
    public void TiersNamedAfterSpeakersAreJoinedWithoutNotesAndCopies()
    {
        Annotation typed = Talk(
            TierOf("Anna", (0, "are you"), (4, "good")),
            TierOf("notes", (5, "door slams")),
            TierOf("Ben", (2, "yes"), (3, "no")),
            TierOf("Ben, first draft", (2, "yes"), (3, "know")));

        ErrorScore score = Scoring.Errors([typed], [OneTier]);

        Assert.Equal((new ErrorCounts(4, 1, 0, 0), "Anna + Ben"), (score.Counts, score.Coverage.Tier));
        Assert.Equal(new ErrorCounts(4, 1, 0, 0), Scoring.Errors([OneTier], [typed]).Counts);
        Assert.Equal(3, Scoring.Errors([typed], [OneTier], new() { Tier = "Anna" }).Counts.Tokens);
    }

    [Fact]
    public void ADashInAnotherNameJoinsNothing()
    {
        Annotation checkedTiers = Talk(TierOf("words - checked", (0, "are")), TierOf("phones - checked", (0, "AA")));

        Assert.Equal(1, Scoring.Errors([checkedTiers], [OneTier]).Counts.Tokens);
    }

    [Fact]
    public void TsvNamesTheSpeakerOfEachRowAndReadsBack()
    {
        string text = Samples.Written(AnnotationFormat.Tsv, Aligned);

        using var reader = new StringReader(text);
        Annotation read = Assert.Single(AnnotationFile.LoadText(reader, "a.tsv"));
        Assert.Contains("talk\tAnna\tAnna - phones\t0\t1\tAA\t\n", text);
        Assert.Contains("talk\tBen\tBen - words\t2\t3\tyes\t\n", text);
        Assert.Null(read.Speaker);
        Assert.Equal(Aligned.Tiers.Select(tier => (tier.Name, tier.Text)), read.Tiers.Select(tier => (tier.Name, tier.Text)));
    }

    private static Annotation Talk(params Tier[] tiers) => new("talk", 6, tiers);

    private static Tier TierOf(string name, params (double Start, string Label)[] labels) =>
        new(name, [.. labels.Select(label => new Interval(label.Start, label.Start + 1, label.Label))]);
}
