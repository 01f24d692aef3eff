using Sonant.Features;
using Sonant.Hmm;

namespace Sonant.Gaussians;

/// <summary>A front end, the HMMs of the phones, and the models of their states.</summary>
/// <param name="FrontEnd">Turns audio into the features that the states are scored on.</param>
/// <param name="Hmms">The phones' topology, context tree and transitions.</param>
/// <param name="Gaussians">
/// A mixture for each state. Every model has these: beside another <see cref="Scorer"/> they are its companion, to which
/// speakers' transforms are fitted and which gives the likelihoods behind confidences.
/// </param>
internal sealed record AcousticModel(FrontEnd FrontEnd, HmmSet Hmms, GaussianMixtures Gaussians)
{
    /// <summary>Scores the states in a search. Unless a kind of model sets its own, this is <see cref="Gaussians"/>.</summary>
    public IStateScorer Scorer { get => field ?? Gaussians; init; }

    /// <summary>
    /// The speaker-independent Gaussians, which score features that have had no fMLLR. Only a speaker-adaptive model has them;
    /// its other scorers expect transformed features.
    /// </summary>
    public GaussianMixtures? SpeakerIndependentGaussians { get; init; }
}
