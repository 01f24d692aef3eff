namespace Sonant.Adaptation;

/// <summary>The transform that one round of speaker adaptation estimates.</summary>
internal enum AdaptationStep
{
    /// <summary>An affine transform of the features: fMLLR, also called constrained MLLR.</summary>
    Fmllr,

    /// <summary>Affine transforms of the Gaussians' means, on top of any transform of the features.</summary>
    Mllr,
}
