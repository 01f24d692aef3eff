using Sonant.Acoustics;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// A model as adapted to one speaker. It holds the transforms, which are small, and builds the moved Gaussians only while
/// something uses them, so that a corpus can have thousands of speakers.
/// </summary>
internal sealed class SpeakerModel(FeatureProjection projection, IStateScorer baseScorer, Matrix[]? meanTransforms = null)
{
    private readonly WeakReference<IStateScorer?> adaptedScorer = new(null);

    public FeatureProjection Projection => projection;

    /// <summary>The scorer before any transform of its means.</summary>
    public IStateScorer BaseScorer => baseScorer;

    public IStateScorer Scorer
    {
        get
        {
            if (meanTransforms is null)
            {
                return baseScorer;
            }

            lock (adaptedScorer)
            {
                if (!adaptedScorer.TryGetTarget(out IStateScorer? scorer))
                {
                    adaptedScorer.SetTarget(scorer = ((GaussianMixtures)baseScorer).WithTransformedMeans(state => meanTransforms[state]));
                }

                return scorer;
            }
        }
    }
}
