using System.Numerics.Tensors;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Presents trained <see cref="LargeMargin.Ellipsoids"/> to the decoder as the emission scores of a monophone HMM.
/// </summary>
/// <remarks>
/// Every HMM state has a class of ellipsoids, except the state of the filler, since no margin is trained for unknown speech. The
/// filler scores a little below the log of the mean likelihood of all the speech states.
/// </remarks>
/// <param name="ellipsoids">The classes, in the order of the HMM states but without the filler's.</param>
/// <param name="fillerState">The filler's state. The states of silence come before it, and those of speech after it.</param>
internal sealed class EllipsoidScorer(Ellipsoids ellipsoids, int fillerState) : IMixtureModel
{
    // How far the filler scores below the mean of the speech states, in natural log units a frame.
    private const float FillerPenalty = 1;

    public Ellipsoids Ellipsoids => ellipsoids;

    public int StateCount => ellipsoids.StateCount + 1;

    public int Dimension => ellipsoids.Dimension;

    public MatrixView Coefficients => ellipsoids.Coefficients;

    public int MaxComponentsPerState => ComponentsOf(fillerState).Count;

    public (int First, int Count) ComponentsOf(int state)
    {
        if (state == fillerState)
        {
            // The filler's mixture is made of the ellipsoids of all the speech states.
            int firstSpeechEllipsoid = fillerState * ellipsoids.MaxComponentsPerState;
            return (firstSpeechEllipsoid, ellipsoids.Count - firstSpeechEllipsoid);
        }

        int classId = state < fillerState ? state : state - 1;
        return ellipsoids.ComponentsOf(classId);
    }

    public void ExpandFrames(MatrixView frames, Panel terms) => ellipsoids.ExpandFrames(frames, terms);

    public IBlockScorer CreateBlockScorer()
    {
        // The filler's mixture gives the sum over the speech states. Subtracting the log of their number makes it the mean.
        int speechStateCount = ellipsoids.StateCount - fillerState;
        return new BlockScorer(new MixtureBlockScorer(this), fillerState, FillerPenalty + MathF.Log(speechStateCount));
    }

    /// <summary>Scores the mixtures, and then subtracts a fixed cost from the filler's scores.</summary>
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
