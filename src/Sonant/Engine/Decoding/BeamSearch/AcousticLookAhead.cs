using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// How badly each state that begins a phone fits the next few frames. Most HMMs that a search enters are dropped at once, and
/// this lets it not enter them. It sees only to the end of the block of scores.
/// </summary>
internal sealed class AcousticLookAhead(int[] entryStates, int stateCount)
{
    private const int LookAheadFrames = 3;
    private const float Weight = 1.3f;

    // A first state may rightly last one frame and fit the next ones badly, so it is never charged more than this.
    private const float MaxBeamFraction = 0.4f;

    // A row for each frame. The last column, which stays 0, is for junctions.
    private readonly Matrix penalties = new(Panel.Width, stateCount + 1);
    private readonly float[] best = new float[Panel.Width], gaps = new float[Panel.Width + LookAheadFrames], sums = new float[Panel.Width];

    /// <summary>By state, for entering after this frame of the block; never positive.</summary>
    public ReadOnlySpan<float> PenaltiesAfter(int frameInBlock) => penalties[frameInBlock];

    /// <summary>Before the first frame nothing is known.</summary>
    public ReadOnlySpan<float> PenaltiesAtStart()
    {
        penalties[0].Clear();
        return penalties[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadBlock(FrameScores scores, int frameCount, float beam)
    {
        Array.ForEach(entryStates, scores.Request);
        Array.Fill(best, LogDomain.Zero);
        foreach (int state in entryStates)
        {
            TensorPrimitives.Max(best, scores.RowOf(state), best);
        }

        Span<float> table = penalties.Values;
        foreach (int state in entryStates)
        {
            TensorPrimitives.Subtract(scores.RowOf(state), best, gaps);
            gaps.AsSpan(frameCount).Fill(gaps[frameCount - 1]);
            Array.Clear(sums);
            for (int ahead = 1; ahead <= LookAheadFrames; ahead++)
            {
                TensorPrimitives.MultiplyAdd(gaps.AsSpan(ahead, Panel.Width), Weight, sums, sums);
            }

            for (int frame = 0; frame < frameCount; frame++)
            {
                table[(frame * penalties.ColumnCount) + state] = float.MaxNative(sums[frame], -MaxBeamFraction * beam);
            }
        }
    }
}
