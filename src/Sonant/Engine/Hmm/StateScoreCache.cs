using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>The scores of one utterance under one scorer that have been worked out so far, by block. Not thread-safe.</summary>
internal sealed class StateScoreCache
{
    // 8 MB, or some minutes of an alignment. What does not fit is scored again.
    private const int MaxRows = 1 << 16;

    private readonly StructList<float> rows = new();
    private readonly StructList<(int State, int Earlier)> links = new();
    private readonly StructList<int> lastRowOfBlock = new();

    public void Clear()
    {
        rows.Clear();
        links.Clear();
        lastRowOfBlock.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(int block, ReadOnlySpan<int> states, Panel scores)
    {
        while (lastRowOfBlock.Count <= block)
        {
            lastRowOfBlock.Add(-1);
        }

        foreach (int state in states[..Math.Min(states.Length, MaxRows - links.Count)])
        {
            scores[state].CopyTo(rows.Extend(Panel.Width));
            lastRowOfBlock[block] = links.Add((state, lastRowOfBlock[block]));
        }
    }

    /// <summary>Fills the rows that are known, and marks their states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restore(int block, Panel scores, bool[] known)
    {
        for (int row = block < lastRowOfBlock.Count ? lastRowOfBlock[block] : -1; row >= 0; row = links[row].Earlier)
        {
            rows.Span.Slice(row * Panel.Width, Panel.Width).CopyTo(scores[links[row].State]);
            known[links[row].State] = true;
        }
    }
}
