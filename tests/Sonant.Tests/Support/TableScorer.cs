using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Tests.Support;

/// <summary>
/// A scorer whose features are its scores. States that are not asked for get a score that would spoil any result.
/// </summary>
internal sealed class TableScorer(int states) : IStateScorer
{
    public int StateCount => states;

    public int Dimension => states;

    public IBlockScorer CreateBlockScorer() => new Block(states);

    private sealed class Block(int states) : IBlockScorer
    {
        private readonly Matrix table = new(Panel.Width, states);
        private bool fresh;

        public void Load(MatrixView frames)
        {
            fresh = true;
            for (int frame = 0; frame < frames.RowCount; frame++)
            {
                frames[frame].CopyTo(table[frame]);
            }
        }

        public void Score(ReadOnlySpan<int> wanted, Panel scores)
        {
            if (fresh)
            {
                scores.Values.Fill(1000);
                fresh = false;
            }

            foreach (int state in wanted)
            {
                for (int frame = 0; frame < Panel.Width; frame++)
                {
                    scores[state][frame] = table[frame, state];
                }
            }
        }
    }
}
