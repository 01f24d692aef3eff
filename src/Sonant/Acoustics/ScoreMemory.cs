using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Acoustics;

/// <summary>The scores of one utterance under one scorer that have been worked out so far, by block. Not thread-safe.</summary>
internal sealed class ScoreMemory
{
    // 8 MB, or some minutes of an alignment. What does not fit is scored again.
    private const int MostRows = 1 << 16;

    private readonly Growable<float> rows = new();
    private readonly Growable<(int State, int Earlier)> links = new();
    private readonly Growable<int> latest = new();

    public void Clear()
    {
        rows.Clear();
        links.Clear();
        latest.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(int block, ReadOnlySpan<int> states, Panel scores)
    {
        while (latest.Count <= block)
        {
            latest.Add(-1);
        }

        foreach (int state in states[..Math.Min(states.Length, MostRows - links.Count)])
        {
            scores[state].CopyTo(rows.Extend(Panel.Width));
            latest[block] = links.Add((state, latest[block]));
        }
    }

    /// <summary>Fills the rows that are known, and marks their states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Recall(int block, Panel scores, bool[] known)
    {
        for (int row = block < latest.Count ? latest[block] : -1; row >= 0; row = links[row].Earlier)
        {
            rows.Span.Slice(row * Panel.Width, Panel.Width).CopyTo(scores[links[row].State]);
            known[links[row].State] = true;
        }
    }
}
