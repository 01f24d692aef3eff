using Sonant.Features;

namespace Sonant.Acoustics;

/// <summary>A front end, the HMMs of the phones, and the scorer of their states.</summary>
internal sealed record AcousticModel(FrontEnd FrontEnd, HmmSet Hmms, IStateScorer Scorer)
{
    /// <summary>
    /// Set after speaker-adaptive training, when <see cref="Scorer"/> expects features that have had a speaker's transform.
    /// It scores the same states without one.
    /// </summary>
    public IStateScorer? Unadapted { get; init; }
}
