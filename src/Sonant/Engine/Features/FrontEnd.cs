namespace Sonant.Features;

/// <summary>Everything between samples and the vectors that a model scores, in the order applied.</summary>
internal sealed record FrontEnd(FrontEndSettings Settings, SpeakerNormalizer Normalizer, FeatureProjection Projection);
