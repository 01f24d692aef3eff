using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>
/// Turns the filler state of another scorer into a garbage model, which fits any passage of speech or silence. The other states
/// keep their scores.
/// </summary>
/// <remarks>
/// At each frame the garbage score is the greatest of the filler's score plus <see cref="FillerBonus"/>, the best competing
/// state's score minus <see cref="MaxCompetitorLead"/>, and the best silence state's score.
/// </remarks>
/// <param name="scorer">Gives log-likelihoods. Its filler was trained on all speech.</param>
/// <param name="fillerState">The filler's tied state. The states before it belong to silence.</param>
/// <param name="competingStates">States that garbage never falls far below, so that words gain little from a passage.</param>
internal sealed class GarbageScorer(IStateScorer scorer, int fillerState, int[] competingStates) : IStateScorer
{
    // Both are natural logs per frame. Without them the filler's one broad mixture would fit speech less well than even the
    // wrong phones do, when those are free to choose their times.
    private const float FillerBonus = 1;
    private const float MaxCompetitorLead = 8;

    public int StateCount => scorer.StateCount;

    public int Dimension => scorer.Dimension;

    public IBlockScorer CreateBlockScorer() => new BlockScorer(scorer.CreateBlockScorer(), fillerState, competingStates);

    private sealed class BlockScorer(IBlockScorer inner, int fillerState, int[] competingStates) : IBlockScorer
    {
        private readonly int[] silenceStates = [.. Enumerable.Range(0, fillerState)];

        public void Load(MatrixView frames) => inner.Load(frames);

        public void Score(ReadOnlySpan<int> states, Panel scores)
        {
            inner.Score(states, scores);
            if (states.Contains(fillerState))
            {
                // max(filler + bonus, competitor - lead) is computed as max(filler + bonus + lead, competitor) - lead.
                Span<float> garbage = scores[fillerState];
                TensorPrimitives.Add(garbage, FillerBonus + MaxCompetitorLead, garbage);
                RaiseToBestOf(competingStates, scores, garbage);
                TensorPrimitives.Subtract(garbage, MaxCompetitorLead, garbage);
                RaiseToBestOf(silenceStates, scores, garbage);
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
