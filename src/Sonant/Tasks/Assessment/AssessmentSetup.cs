using Sonant.Decoding;
using Sonant.Gaussians;

namespace Sonant.Assessment;

/// <summary>The acoustic model that pronunciation is assessed with, and the search that recognises phones freely.</summary>
/// <param name="Model">The acoustic model.</param>
/// <param name="PhoneLoop">The vocabulary of the free recognition, in which every phone is a word.</param>
/// <param name="Weights">The language weight and the penalties of that search.</param>
/// <param name="Limits">The beams of that search.</param>
internal sealed record AssessmentSetup(AcousticModel Model, SearchVocabulary PhoneLoop, SearchWeights Weights, SearchBeams Limits)
{
    /// <summary>The model's own Gaussians, not adapted to learners, which score features that have had no fMLLR.</summary>
    public GaussianMixtures NativeGaussians => Model.SpeakerIndependentGaussians ?? Model.Gaussians;
}
