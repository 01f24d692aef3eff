namespace Sonant.Features;

/// <summary>A model's feature pipeline: the three steps that turn samples into the vectors that the model scores.</summary>
/// <param name="Settings">The analysis that gives the static features, which are MFCCs or log-mel energies.</param>
/// <param name="Normalizer">The mean and variance normalisation of the static features, by speaker.</param>
/// <param name="Projection">The linear map from neighbouring normalised frames to one vector, such as deltas or LDA.</param>
internal sealed record FrontEnd(FrontEndSettings Settings, SpeakerNormalizer Normalizer, FeatureProjection Projection);
