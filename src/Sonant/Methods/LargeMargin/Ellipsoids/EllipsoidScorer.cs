using System.Numerics.Tensors;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Ellipsoids behind the seam. Every monophone state is a class, except the filler's: no margin is trained for unknown speech,
/// so it scores a little under the mean of all the spoken states.
/// </summary>
internal sealed class EllipsoidScorer(Ellipsoids ellipsoids, int fillerState) : IMixtureModel
{
    public Ellipsoids Ellipsoids => ellipsoids;

    public int StateCount => ellipsoids.StateCount + 1;

    public int Dimension => ellipsoids.Dimension;

    public MatrixView Coefficients => ellipsoids.Coefficients;

    public int MaxComponentsPerState => ComponentsOf(fillerState).Count;

    public (int First, int Count) ComponentsOf(int state) => state == fillerState
        ? (state * ellipsoids.MaxComponentsPerState, ellipsoids.Count - (state * ellipsoids.MaxComponentsPerState))
        : ellipsoids.ComponentsOf(state < fillerState ? state : state - 1);

    public void ExpandFrames(MatrixView frames, Panel terms) => ellipsoids.ExpandFrames(frames, terms);

    public IBlockScorer CreateBlockScorer() =>
        new BlockScorer(new MixtureBlockScorer(this), fillerState, 1 + MathF.Log(ellipsoids.StateCount - fillerState));

    private sealed class BlockScorer(MixtureBlockScorer mixtures, int fillerState, float fillerCost) : IBlockScorer
    {
        public void Load(MatrixView frames) => mixtures.Load(frames);

        public void Score(ReadOnlySpan<int> states, Panel scores)
        {
            mixtures.Score(states, scores);
            if (states.Contains(fillerState))
            {
                TensorPrimitives.Subtract(scores[fillerState], fillerCost, scores[fillerState]);
            }
        }
    }
}
