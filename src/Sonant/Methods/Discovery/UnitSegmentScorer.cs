using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>
/// Caches one unit's emission scores over a range of an utterance's frames. For any segment within that range, it gives the
/// likelihood by the forward algorithm, and can draw a state sequence. Frames are counted from the start of the utterance.
/// </summary>
internal sealed class UnitSegmentScorer
{
    // Log-likelihoods, with one row for each frame from firstFrame on, and one column for each state.
    private readonly Matrix emissions;
    private readonly int firstFrame;
    private readonly float[] logLoop, logExit;

    /// <param name="unit">The unit.</param>
    /// <param name="features">The frames of the whole utterance.</param>
    /// <param name="start">The first frame to score.</param>
    /// <param name="end">The frame after the last to score.</param>
    /// <param name="isQuiet">For the silence unit, the frames that gain <see cref="SegmentationCues.SilenceBonus"/>.</param>
    public UnitSegmentScorer(UnitHmm unit, Matrix features, int start, int end, bool[]? isQuiet = null)
    {
        firstFrame = start;
        logLoop = [.. unit.SelfLoopProbabilities.Select(selfLoop => MathF.Log(selfLoop))];
        logExit = [.. unit.SelfLoopProbabilities.Select(selfLoop => MathF.Log(1 - selfLoop))];
        emissions = new Matrix(end - start, UnitHmm.StateCount);
        var scores = new FrameScores(new GaussianMixtures(unit.Mixtures));
        for (int blockStart = 0; blockStart < emissions.RowCount; blockStart += Panel.Width)
        {
            int blockLength = scores.LoadBlock(features.View.RowRange(start, emissions.RowCount), blockStart);
            for (int state = 0; state < UnitHmm.StateCount; state++)
            {
                scores.Request(state);
                ReadOnlySpan<float> blockScores = scores.RowOf(state);
                for (int i = 0; i < blockLength; i++)
                {
                    bool getsBonus = isQuiet is not null && isQuiet[start + blockStart + i];
                    emissions[blockStart + i, state] = blockScores[i] + (getsBonus ? SegmentationCues.SilenceBonus : 0);
                }
            }
        }
    }

    /// <summary>
    /// Returns a segment's log-likelihood, summed over all paths that enter the first state and leave the last. It is minus
    /// infinity if the segment has fewer frames than the unit has states.
    /// </summary>
    public float LogLikelihood(int start, int end)
    {
        Span<float> logAlphas = stackalloc float[UnitHmm.StateCount];
        StartForward(logAlphas, start);
        for (int frame = start + 1; frame < end; frame++)
        {
            ForwardStep(logAlphas, frame);
        }

        return logAlphas[^1] + logExit[^1];
    }

    /// <summary>
    /// Draws a segment's state sequence from its posterior, by forward filtering and backward sampling. Returns the frame after
    /// the last of each state.
    /// </summary>
    public int[] SampleStateEnds(int start, int end, Random random)
    {
        var logAlphas = new Matrix(end - start, UnitHmm.StateCount);
        StartForward(logAlphas[0], start);
        for (int i = 1; i < logAlphas.RowCount; i++)
        {
            logAlphas[i - 1].CopyTo(logAlphas[i]);
            ForwardStep(logAlphas[i], start + i);
        }

        // Given the state of frame i + 1, draw whether frame i is in the same state or in the one before.
        int[] stateEnds = [.. Enumerable.Repeat(end, UnitHmm.StateCount)];
        int state = UnitHmm.StateCount - 1;
        for (int i = logAlphas.RowCount - 2; state > 0; i--)
        {
            float logOddsOfStateBefore = logAlphas[i, state - 1] + logExit[state - 1] - logAlphas[i, state] - logLoop[state];
            if (random.SampleBernoulli(logOddsOfStateBefore))
            {
                state--;
                stateEnds[state] = start + i + 1;
            }
        }

        return stateEnds;
    }

    // A segment's first frame is in the first state.
    private void StartForward(Span<float> logAlphas, int frame)
    {
        logAlphas.Fill(LogDomain.Zero);
        logAlphas[0] = emissions[frame - firstFrame, 0];
    }

    // Advances the forward scores to this frame, in place. The last state goes first, since each state reads the one before it.
    private void ForwardStep(Span<float> logAlphas, int frame)
    {
        for (int state = UnitHmm.StateCount - 1; state >= 0; state--)
        {
            float bySelfLoop = logAlphas[state] + logLoop[state];
            float fromStateBefore = state > 0 ? logAlphas[state - 1] + logExit[state - 1] : LogDomain.Zero;
            logAlphas[state] = LogDomain.Add(bySelfLoop, fromStateBefore) + emissions[frame - firstFrame, state];
        }
    }
}
