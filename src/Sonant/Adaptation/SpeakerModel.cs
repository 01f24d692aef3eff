using Sonant.Acoustics;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// A model as adapted to one speaker. It holds the transforms, which are small, and builds the moved Gaussians only while
/// something uses them, so that a corpus can have thousands of speakers.
/// </summary>
internal sealed class SpeakerModel(Projection projection, IStateScorer unmoved, Matrix[]? meanTransforms = null)
{
    private readonly WeakReference<IStateScorer?> moved = new(null);

    public Projection Projection => projection;

    /// <summary>The scorer before any transform of its means.</summary>
    public IStateScorer Unmoved => unmoved;

    public IStateScorer Scorer
    {
        get
        {
            if (meanTransforms is null)
            {
                return unmoved;
            }

            lock (moved)
            {
                if (!moved.TryGetTarget(out IStateScorer? scorer))
                {
                    moved.SetTarget(scorer = ((GaussianMixtures)unmoved).WithMeans(state => meanTransforms[state]));
                }

                return scorer;
            }
        }
    }
}
