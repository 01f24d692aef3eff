using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>
/// The acoustic scores of an utterance as a search reads them, like Kaldi's decodable. At each frame the search requests the
/// states it needs and then reads them. A state is scored once for a whole block of <see cref="Panel.Width"/> frames, and only
/// in blocks where it is requested. Not thread-safe.
/// </summary>
internal sealed class FrameScores(IStateScorer scorer)
{
    private readonly IBlockScorer blockScorer = scorer.CreateBlockScorer();

    // A row for each state and a column for each frame of the current block.
    private readonly Panel scores = new(scorer.StateCount);
    private readonly bool[] requested = new bool[scorer.StateCount];

    // The states that have been requested but not yet scored.
    private readonly int[] pending = new int[scorer.StateCount];
    private int pendingCount;
    private int blockIndex;

    /// <summary>Keeps the scores for later passes, unless null. Its owner must clear it when the features change.</summary>
    public StateScoreCache? ScoreCache { get; init; }

    /// <summary>True if the scorer is an <see cref="IActiveStateScorer"/>, which <see cref="ReadActive"/> needs.</summary>
    public bool UsesActiveStates => blockScorer is IActiveStateScorer;

    /// <summary>Starts the block that begins at <paramref name="firstFrame"/>, and returns its number of frames.</summary>
    public int LoadBlock(MatrixView features, int firstFrame)
    {
        int frameCount = Math.Min(Panel.Width, features.RowCount - firstFrame);
        blockScorer.Load(features.RowRange(firstFrame, frameCount));
        ClearRequests();
        blockIndex = firstFrame / Panel.Width;
        ScoreCache?.Restore(blockIndex, scores, requested);
        return frameCount;
    }

    public void ClearRequests()
    {
        Array.Clear(requested);
        pendingCount = 0;
    }

    /// <summary>Makes a tied state's scores readable for the rest of the block.</summary>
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

    /// <summary>Scores the next frame alone, for the states that were requested since <see cref="ClearRequests"/>.</summary>
    public ScoreColumn ReadActive(int frameInBlock)
    {
        ((IActiveStateScorer)blockScorer).ScoreFrame(frameInBlock, pending.AsSpan(0, pendingCount), scores);
        return new ScoreColumn(scores.Values[frameInBlock..]);
    }

    /// <summary>A requested state's scores at every frame of the block, padded to <see cref="Panel.Width"/> values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> RowOf(int state) => ScorePendingStates()[state];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Panel ScorePendingStates()
    {
        if (pendingCount > 0)
        {
            blockScorer.Score(pending.AsSpan(0, pendingCount), scores);
            ScoreCache?.Store(blockIndex, pending.AsSpan(0, pendingCount), scores);
            pendingCount = 0;
        }

        return scores;
    }
}

/// <summary>One frame's acoustic scores, indexed by tied state: a column of a <see cref="Panel"/>.</summary>
internal readonly ref struct ScoreColumn(ReadOnlySpan<float> values)
{
    private readonly ReadOnlySpan<float> values = values;

    public float this[int state] => values[state * Panel.Width];
}
