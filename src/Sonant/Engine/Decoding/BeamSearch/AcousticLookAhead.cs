using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// Penalties for how badly the first state of each HMM fits the next few frames. Most HMMs that a search enters are pruned at
/// once, and the penalties let it not enter them. They are used only in that test, and never become part of a path's score.
/// </summary>
/// <remarks>
/// A state's deficit at a frame is its acoustic score minus that of the best first state. Its penalty is a weighted sum of its
/// deficits at the next frames. The scores of the next block are not yet known, so the block's last frame stands in for them.
/// </remarks>
/// <param name="entryStates">The tied states with which some phone begins.</param>
/// <param name="stateCount">The number of tied states.</param>
internal sealed class AcousticLookAhead(int[] entryStates, int stateCount)
{
    private const int LookAheadFrames = 3;
    private const float DeficitWeight = 1.3f;

    // A first state may rightly last one frame and fit the next ones badly, so a penalty is limited to this part of the beam.
    private const float MaxBeamFraction = 0.4f;

    // A row for each frame of the block and a column for each tied state. One more column, which stays 0, is for junctions.
    private readonly Matrix penalties = new(Panel.Width, stateCount + 1);

    // By frame of the block: the best first state's score, and the deficits and penalties of one state.
    private readonly float[] bestScores = new float[Panel.Width];
    private readonly float[] deficits = new float[Panel.Width + LookAheadFrames];
    private readonly float[] statePenalties = new float[Panel.Width];

    /// <summary>Each tied state's penalty for being entered after this frame of the block: a natural log, at most 0.</summary>
    public ReadOnlySpan<float> PenaltiesAfter(int frameInBlock) => penalties[frameInBlock];

    /// <summary>Penalties of 0, for the start of an utterance, when no frame has been scored.</summary>
    public ReadOnlySpan<float> PenaltiesAtStart()
    {
        penalties[0].Clear();
        return penalties[0];
    }

    /// <summary>Sets all the block's penalties to 0.</summary>
    public void Clear() => penalties.Values.Clear();

    /// <summary>Requests the scores of all first states in the current block, and computes the block's penalties.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadBlock(FrameScores scores, int frameCount, float beam)
    {
        foreach (int state in entryStates)
        {
            scores.Request(state);
        }

        Array.Fill(bestScores, LogDomain.Zero);
        foreach (int state in entryStates)
        {
            TensorPrimitives.Max(bestScores, scores.RowOf(state), bestScores);
        }

        Span<float> table = penalties.Values;
        foreach (int state in entryStates)
        {
            TensorPrimitives.Subtract(scores.RowOf(state), bestScores, deficits);
            deficits.AsSpan(frameCount).Fill(deficits[frameCount - 1]);
            Array.Clear(statePenalties);
            for (int ahead = 1; ahead <= LookAheadFrames; ahead++)
            {
                TensorPrimitives.MultiplyAdd(deficits.AsSpan(ahead, Panel.Width), DeficitWeight, statePenalties, statePenalties);
            }

            for (int frame = 0; frame < frameCount; frame++)
            {
                table[(frame * penalties.ColumnCount) + state] = float.MaxNative(statePenalties[frame], -MaxBeamFraction * beam);
            }
        }
    }
}
