using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// A model as adapted to one speaker. It holds the transforms, which are small, and builds the Gaussians with MLLR means only
/// while something uses them, so that a corpus can have thousands of speakers.
/// </summary>
/// <param name="projection">From static features to those that are scored, with the speaker's fMLLR transform if any.</param>
/// <param name="baseGaussians">The Gaussians before MLLR.</param>
/// <param name="baseScorer">What scores the states before MLLR: those Gaussians, or the scorer that they accompany.</param>
/// <param name="meanTransforms">Each state's MLLR transform, or null for none.</param>
internal sealed class SpeakerModel(
    FeatureProjection projection, GaussianMixtures baseGaussians, IStateScorer baseScorer, Matrix[]? meanTransforms = null)
{
    private readonly WeakReference<GaussianMixtures?> transformed = new(null);

    public FeatureProjection Projection => projection;

    /// <summary>The Gaussians before any transform of their means.</summary>
    public GaussianMixtures BaseGaussians => baseGaussians;

    /// <summary>Scores the speaker's states in a search.</summary>
    public IStateScorer Scorer => meanTransforms is null ? baseScorer : Gaussians;

    /// <summary>The speaker's Gaussians, which give likelihoods even when <see cref="Scorer"/> does not.</summary>
    public GaussianMixtures Gaussians
    {
        get
        {
            if (meanTransforms is null)
            {
                return baseGaussians;
            }

            lock (transformed)
            {
                if (!transformed.TryGetTarget(out GaussianMixtures? gaussians))
                {
                    gaussians = baseGaussians.WithTransformedMeans(state => meanTransforms[state]);
                    transformed.SetTarget(gaussians);
                }

                return gaussians;
            }
        }
    }
}
