using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>
/// A search's view of the scorer. At each frame the search requests the states it needs and then reads them; a state is
/// scored once for a whole block of frames, and only in blocks where it is requested. Not thread-safe.
/// </summary>
internal sealed class FrameScores(IStateScorer scorer)
{
    private readonly IBlockScorer blockScorer = scorer.CreateBlockScorer();
    private readonly Panel scores = new(scorer.StateCount);
    private readonly bool[] requested = new bool[scorer.StateCount];
    private readonly int[] pending = new int[scorer.StateCount];
    private int pendingCount, block;

    /// <summary>Where the scores are kept for later passes, if anywhere. Its owner clears it when the features change.</summary>
    public StateScoreCache? ScoreCache { get; init; }

    /// <summary>Starts the block that begins at <paramref name="firstFrame"/>, and returns its number of frames.</summary>
    public int LoadBlock(MatrixView features, int firstFrame)
    {
        int count = Math.Min(Panel.Width, features.RowCount - firstFrame);
        blockScorer.Load(features.RowRange(firstFrame, count));
        Array.Clear(requested);
        (pendingCount, block) = (0, firstFrame / Panel.Width);
        ScoreCache?.Restore(block, scores, requested);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Request(int state)
    {
        if (!requested[state])
        {
            requested[state] = true;
            pending[pendingCount++] = state;
        }
    }

    /// <summary>The scores of the requested states at one frame of the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ScoreColumn Read(int frameInBlock) => new(ScorePendingStates().Values[frameInBlock..]);

    /// <summary>A requested state's scores at every frame of the block, and spare values after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> RowOf(int state) => ScorePendingStates()[state];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Panel ScorePendingStates()
    {
        if (pendingCount > 0)
        {
            blockScorer.Score(pending.AsSpan(0, pendingCount), scores);
            ScoreCache?.Store(block, pending.AsSpan(0, pendingCount), scores);
            pendingCount = 0;
        }

        return scores;
    }
}

/// <summary>One frame's scores, by state.</summary>
internal readonly ref struct ScoreColumn(ReadOnlySpan<float> values)
{
    private readonly ReadOnlySpan<float> values = values;

    public float this[int state] => values[state * Panel.Width];
}
