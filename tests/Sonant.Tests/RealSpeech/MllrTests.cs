namespace Sonant.Tests.RealSpeech;

/// <summary>Unsupervised MLLR of a model of men's voices, to the men and women of the test set.</summary>
[Collection<SharingAn4>]
public sealed class MllrTests(An4 an4)
{
    [Theory]
    [InlineData(AdaptationMethod.Mllr)]
    [InlineData(AdaptationMethod.LatticeMllr)]
    public void AdaptingBeatsNotAdapting(AdaptationMethod method)
    {
        double unadapted = an4.WordError(an4.MaleTriphones, new() { Adaptation = new() { Method = AdaptationMethod.None } });
        double adapted = an4.WordError(an4.MaleTriphones, new() { Adaptation = new() { Method = method } });

        Figures.AssertGain(unadapted, adapted, minGain: 0.1);
    }

    [Fact]
    public void IteratedMllrOnMapLatticesBeatsNotAdapting()
    {
        var options = new RecognitionOptions { LatticeKind = LatticeKind.Map };
        var adaptation = new AdaptationOptions { Method = AdaptationMethod.LatticeMllr, ConfidenceThreshold = 0.8, Rounds = 2 };

        double unadapted = an4.WordError(an4.MaleTriphones, options);
        double adapted = an4.WordError(an4.MaleTriphones, options with { Adaptation = adaptation });

        Figures.AssertGain(unadapted, adapted, minGain: 0.1);
    }

    // The two methods' error rates are within chance of each other on 773 words, so their scores are compared instead.
    [Fact]
    public void LatticeMllrDiffersFromOneBestMllrByItsPosteriorsAndByItsThreshold()
    {
        double[] oneBest = BestPathScores(new() { Method = AdaptationMethod.Mllr });
        double[] weighted = BestPathScores(new() { Method = AdaptationMethod.LatticeMllr, ConfidenceThreshold = 0 });
        double[] thresholded = BestPathScores(new() { Method = AdaptationMethod.LatticeMllr });

        Figures.AssertAtLeast("The change in scores by the posteriors", LatticeScores.MeanDistance(oneBest, weighted), 1);
        Figures.AssertAtLeast("The change in scores by the threshold", LatticeScores.MeanDistance(weighted, thresholded), 1);
    }

    private double[] BestPathScores(AdaptationOptions adaptation)
    {
        var options = new RecognitionOptions { LanguageModel = an4.WordModel, Adaptation = adaptation, KeepLattices = true };
        return LatticeScores.Of(new Recognizer(an4.MaleTriphones, options).Recognize(an4.TestSet).Lattices);
    }
}
