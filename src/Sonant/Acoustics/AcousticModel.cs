using Sonant.Features;

namespace Sonant.Acoustics;

/// <summary>A front end, the HMMs of the phones, and the scorer of their states.</summary>
internal sealed record AcousticModel(FrontEnd FrontEnd, HmmSet Hmms, IStateScorer Scorer)
{
    /// <summary>
    /// Set after speaker-adaptive training, when <see cref="Scorer"/> expects features that have had a speaker's transform.
    /// It scores the same states without one.
    /// </summary>
    public IStateScorer? SpeakerIndependentScorer { get; init; }

    /// <summary>
    /// Set when <see cref="Scorer"/> is not a likelihood: mixtures of the same states on the same features, to which speakers'
    /// transforms are fitted.
    /// </summary>
    public GaussianMixtures? CompanionGaussians { get; init; }

    /// <summary>Learned corrections to a phone n-gram, which apply when phones are recognised.</summary>
    public float[]? PhoneBigramCorrections { get; init; }

    /// <summary>Set for discovered units: how likely a boundary is at each frame, whatever the units.</summary>
    public BoundaryPrior? BoundaryPrior { get; init; }

    public GaussianMixtures Gaussians => CompanionGaussians ?? (GaussianMixtures)Scorer;
}
