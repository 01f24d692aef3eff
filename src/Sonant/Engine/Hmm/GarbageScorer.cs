using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>The same scores, except that the filler fits silence too. It then stands for a passage of anything at all.</summary>
/// <param name="scorer">Likelihoods, in which the filler has learned from all speech.</param>
/// <param name="fillerState">Its state. Those before it are silence's.</param>
/// <param name="competingStates">States that it never falls far below, so that words gain little by claiming a passage.</param>
internal sealed class GarbageScorer(IStateScorer scorer, int fillerState, int[] competingStates) : IStateScorer
{
    // One broad mixture fits speech less well than even the wrong phones do, if they may choose their times.
    private const float FillerBonus = 1, MaxCompetitorLead = 8;

    public int StateCount => scorer.StateCount;

    public int Dimension => scorer.Dimension;

    public IBlockScorer CreateBlockScorer() => new BlockScorer(scorer.CreateBlockScorer(), [.. Enumerable.Range(0, fillerState)], competingStates);

    private sealed class BlockScorer(IBlockScorer inner, int[] silenceStates, int[] competingStates) : IBlockScorer
    {
        public void Load(MatrixView frames) => inner.Load(frames);

        public void Score(ReadOnlySpan<int> states, Panel scores)
        {
            inner.Score(states, scores);
            if (states.Contains(silenceStates.Length))
            {
                Span<float> any = scores[silenceStates.Length];
                TensorPrimitives.Add(any, FillerBonus + MaxCompetitorLead, any);
                RaiseToBestOf(competingStates, scores, any);
                TensorPrimitives.Subtract(any, MaxCompetitorLead, any);
                RaiseToBestOf(silenceStates, scores, any);
            }
        }

        private void RaiseToBestOf(int[] states, Panel scores, Span<float> row)
        {
            inner.Score(states, scores);
            foreach (int state in states)
            {
                TensorPrimitives.Max(row, scores[state], row);
            }
        }
    }
}
