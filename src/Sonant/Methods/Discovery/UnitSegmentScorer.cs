using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>One unit's view of a stretch of frames: how likely any segment within it is, and that segment's states.</summary>
internal sealed class UnitSegmentScorer
{
    private readonly Matrix emissions;
    private readonly float[] logLoop, logExit;
    private readonly int firstFrame;

    /// <summary>For the frames from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    /// <remarks>Frames that are marked in <paramref name="isQuiet"/> gain <see cref="SegmentationCues.SilenceBonus"/>.</remarks>
    public UnitSegmentScorer(UnitHmm unit, Matrix features, int start, int end, bool[]? isQuiet = null)
    {
        (firstFrame, emissions) = (start, new Matrix(end - start, UnitHmm.StateCount));
        (logLoop, logExit) =
            ([.. unit.SelfLoopProbabilities.Select(loop => MathF.Log(loop))], [.. unit.SelfLoopProbabilities.Select(loop => MathF.Log(1 - loop))]);
        var scores = new FrameScores(new GaussianMixtures(unit.Mixtures));
        for (int first = 0; first < emissions.RowCount; first += Panel.Width)
        {
            int count = scores.LoadBlock(features.View.RowRange(start, emissions.RowCount), first);
            for (int state = 0; state < UnitHmm.StateCount; state++)
            {
                scores.Request(state);
                ReadOnlySpan<float> row = scores.RowOf(state);
                for (int i = 0; i < count; i++)
                {
                    emissions[first + i, state] = row[i] + (isQuiet?[start + first + i] == true ? SegmentationCues.SilenceBonus : 0);
                }
            }
        }
    }

    /// <summary>Over all paths from the first state out of the last; minus infinity if the segment is too short.</summary>
    public float LogLikelihood(int start, int end)
    {
        Span<float> row = stackalloc float[UnitHmm.StateCount];
        for (int frame = start; frame < end; frame++)
        {
            ForwardStep(row, frame, frame == start);
        }

        return row[^1] + logExit[^1];
    }

    /// <summary>The frame at which each state ends, on a path drawn from its posterior.</summary>
    public int[] SampleStateEnds(int start, int end, Random random)
    {
        var forward = new Matrix(end - start, UnitHmm.StateCount);
        for (int i = 0; i < forward.RowCount; i++)
        {
            forward[Math.Max(0, i - 1)].CopyTo(forward[i]);
            ForwardStep(forward[i], start + i, i == 0);
        }

        int[] ends = [.. Enumerable.Repeat(end, UnitHmm.StateCount)];
        for (int i = forward.RowCount - 2, state = UnitHmm.StateCount - 1; state > 0; i--)
        {
            if (random.SampleBernoulli(forward[i, state - 1] + logExit[state - 1] - forward[i, state] - logLoop[state]))
            {
                ends[--state] = start + i + 1;
            }
        }

        return ends;
    }

    private void ForwardStep(Span<float> row, int frame, bool isFirst)
    {
        for (int state = UnitHmm.StateCount - 1; state >= 0; state--)
        {
            float moving = state > 0 ? row[state - 1] + logExit[state - 1] : LogDomain.Zero;
            float before = !isFirst ? LogDomain.Add(row[state] + logLoop[state], moving) : state == 0 ? 0 : LogDomain.Zero;
            row[state] = before + emissions[frame - firstFrame, state];
        }
    }
}
