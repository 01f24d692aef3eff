namespace Sonant.Assessment;

/// <summary>The features that a <see cref="ScoreRegressor"/> learns from.</summary>
/// <param name="Features">The features of a phone.</param>
/// <param name="SegmentSvmKind">How the SVMs of <see cref="PhoneFeature.SegmentSvm"/> are trained.</param>
internal sealed record PhoneFeatureSet(PhoneFeature[] Features, SegmentSvmKind SegmentSvmKind = SegmentSvmKind.Rated)
{
    public static PhoneFeatureSet All { get; } = new(Enum.GetValues<PhoneFeature>());

    /// <summary>The four features of Bolaños (2008), with that thesis's segment SVMs.</summary>
    public static PhoneFeatureSet Thesis { get; } = new(
        [PhoneFeature.Gop, PhoneFeature.GraphPosterior, PhoneFeature.SegmentSvm, PhoneFeature.FrameSvmCompetitors],
        SegmentSvmKind.Thesis);

    /// <summary>
    /// Sets the other features to 0. A regressor ignores an input that was constant in training, so only training needs this. A
    /// measurement of the whole reading stays only with the feature of a phone that is most like it.
    /// </summary>
    public ReadingFeatures ZeroOthers(ReadingFeatures reading)
    {
        float Keep(float value, PhoneFeature feature) => Features.Contains(feature) ? value : 0;
        PhoneFeatures KeepAll(PhoneFeatures phone) =>
            phone with { Values = [.. phone.Values.Select((value, feature) => Keep(value, (PhoneFeature)feature))] };

        return reading with
        {
            Phones = Array.ConvertAll(reading.Phones, KeepAll),
            PhoneLoopDeficit = Keep(reading.PhoneLoopDeficit, PhoneFeature.PhoneLoopRatio),
            MeanLogPause = Keep(reading.MeanLogPause, PhoneFeature.LogDuration),
        };
    }
}
