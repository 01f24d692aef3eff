using System.Numerics.Tensors;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>Presents trained <see cref="Ellipsoids"/> to the decoder as the emission scores of a monophone HMM.</summary>
/// <remarks>
/// Every HMM state has a class of ellipsoids, except the state of the filler, since no margin is trained for unknown speech. The
/// filler scores a little below the log of the mean likelihood of all the speech states.
/// </remarks>
/// <param name="ellipsoids">The classes, in the order of the HMM states but without the filler's.</param>
/// <param name="fillerState">The filler's state. The states of silence come before it, and those of speech after it.</param>
internal sealed class EllipsoidScorer(Ellipsoids ellipsoids, int fillerState) : IStateScorer
{
    // How far the filler scores below the mean of the speech states, in natural log units a frame.
    private const float FillerPenalty = 1;

    public int StateCount => ellipsoids.StateCount + 1;

    public int Dimension => ellipsoids.Dimension;

    public IBlockScorer CreateBlockScorer() => new BlockScorer(ellipsoids, fillerState);

    private sealed class BlockScorer(Ellipsoids ellipsoids, int fillerState) : IBlockScorer
    {
        private readonly IBlockScorer mixtures = ellipsoids.CreateBlockScorer();
        private readonly Panel classScores = new(ellipsoids.StateCount);
        private readonly int[] allClasses = [.. Enumerable.Range(0, ellipsoids.StateCount)];
        private readonly int[] requestedClasses = new int[ellipsoids.StateCount];

        public void Load(MatrixView frames) => mixtures.Load(frames);

        public void Score(ReadOnlySpan<int> states, Panel scores)
        {
            bool needsFiller = states.Contains(fillerState);
            ReadOnlySpan<int> classes = needsFiller ? allClasses : ClassesOf(states);
            mixtures.Score(classes, classScores);
            foreach (int classId in classes)
            {
                classScores[classId].CopyTo(scores[classId < fillerState ? classId : classId + 1]);
            }

            if (needsFiller)
            {
                // Subtracting the log of the number of speech states turns their sum into their mean.
                int speechStateCount = ellipsoids.StateCount - fillerState;
                LogDomain.LogSumExpColumns(classScores.RowRange(fillerState, speechStateCount), scores[fillerState]);
                TensorPrimitives.Subtract(scores[fillerState], FillerPenalty + MathF.Log(speechStateCount), scores[fillerState]);
            }
        }

        private ReadOnlySpan<int> ClassesOf(ReadOnlySpan<int> states)
        {
            for (int i = 0; i < states.Length; i++)
            {
                requestedClasses[i] = states[i] < fillerState ? states[i] : states[i] - 1;
            }

            return requestedClasses.AsSpan(0, states.Length);
        }
    }
}
