using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Acoustics;

/// <summary>The same scores, except that the filler fits silence too. It then stands for a passage of anything at all.</summary>
/// <param name="scorer">Likelihoods, in which the filler has learned from all speech.</param>
/// <param name="filler">Its state. Those before it are silence's.</param>
/// <param name="rivals">States that it never falls far below, so that words gain little by claiming a passage.</param>
internal sealed class AnySoundScorer(IStateScorer scorer, int filler, int[] rivals) : IStateScorer
{
    // One broad mixture fits speech less well than even the wrong phones do, if they may choose their times.
    private const float Allowance = 1, Lead = 8;

    public int StateCount => scorer.StateCount;

    public int Dimension => scorer.Dimension;

    public IBlockScorer CreateBlockScorer() => new Blocks(scorer.CreateBlockScorer(), [.. Enumerable.Range(0, filler)], rivals);

    private sealed class Blocks(IBlockScorer inner, int[] silence, int[] rivals) : IBlockScorer
    {
        public void Load(MatrixView frames) => inner.Load(frames);

        public void Score(ReadOnlySpan<int> states, Panel scores)
        {
            inner.Score(states, scores);
            if (states.Contains(silence.Length))
            {
                Span<float> any = scores[silence.Length];
                TensorPrimitives.Add(any, Allowance + Lead, any);
                RaiseTo(rivals, scores, any);
                TensorPrimitives.Subtract(any, Lead, any);
                RaiseTo(silence, scores, any);
            }
        }

        private void RaiseTo(int[] states, Panel scores, Span<float> row)
        {
            inner.Score(states, scores);
            foreach (int state in states)
            {
                TensorPrimitives.Max(row, scores[state], row);
            }
        }
    }
}
