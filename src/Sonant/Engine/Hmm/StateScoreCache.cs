using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>
/// Keeps the acoustic scores that have been computed for one utterance under one scorer, so that a later pass need not compute
/// them again. A row is one state's scores over one block of frames. Not thread-safe.
/// </summary>
internal sealed class StateScoreCache
{
    // This is 8 MB, or some minutes of an alignment. Rows that do not fit are scored again.
    private const int MaxRows = 1 << 16;
    private const int NoRow = -1;

    private readonly StructList<float> rowValues = new();

    // The rows of each block form a linked list, from the last one stored back to the first.
    private readonly StructList<(int State, int PreviousRow)> rows = new();
    private readonly StructList<int> lastRowOfBlock = new();

    public void Clear()
    {
        rowValues.Clear();
        rows.Clear();
        lastRowOfBlock.Clear();
    }

    /// <summary>Keeps the rows of <paramref name="scores"/> for these states, as far as there is room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(int block, ReadOnlySpan<int> states, Panel scores)
    {
        while (lastRowOfBlock.Count <= block)
        {
            lastRowOfBlock.Add(NoRow);
        }

        int storedCount = Math.Min(states.Length, MaxRows - rows.Count);
        foreach (int state in states[..storedCount])
        {
            scores[state].CopyTo(rowValues.Extend(Panel.Width));
            lastRowOfBlock[block] = rows.Add((state, lastRowOfBlock[block]));
        }
    }

    /// <summary>
    /// Copies a block's kept rows to <paramref name="scores"/>, and sets their states in <paramref name="known"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restore(int block, Panel scores, bool[] known)
    {
        int lastRow = block < lastRowOfBlock.Count ? lastRowOfBlock[block] : NoRow;
        for (int row = lastRow; row != NoRow; row = rows[row].PreviousRow)
        {
            int state = rows[row].State;
            rowValues.Span.Slice(row * Panel.Width, Panel.Width).CopyTo(scores[state]);
            known[state] = true;
        }
    }
}
