using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>One unit's view of a stretch of frames: how likely any segment within it is, and that segment's states.</summary>
internal sealed class SegmentOdds
{
    private readonly Matrix emissions;
    private readonly float[] logLoop, logExit;
    private readonly int origin;

    /// <summary>For the frames from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    /// <remarks>Frames that are marked in <paramref name="rewarded"/> gain <see cref="Cues.QuietReward"/>.</remarks>
    public SegmentOdds(Unit unit, Matrix features, int start, int end, bool[]? rewarded = null)
    {
        (origin, emissions) = (start, new Matrix(end - start, Unit.States));
        (logLoop, logExit) =
            ([.. unit.Loops.Select(loop => MathF.Log(loop))], [.. unit.Loops.Select(loop => MathF.Log(1 - loop))]);
        var scores = new FrameScores(new GaussianMixtures(unit.Mixtures));
        for (int first = 0; first < emissions.Rows; first += Panel.Width)
        {
            int count = scores.Load(features.View.RowRange(start, emissions.Rows), first);
            for (int state = 0; state < Unit.States; state++)
            {
                scores.Request(state);
                ReadOnlySpan<float> row = scores.RowOf(state);
                for (int i = 0; i < count; i++)
                {
                    emissions[first + i, state] = row[i] + (rewarded?[start + first + i] == true ? Cues.QuietReward : 0);
                }
            }
        }
    }

    /// <summary>Over all paths from the first state out of the last; minus infinity if the segment is too short.</summary>
    public float LogLikelihood(int start, int end)
    {
        Span<float> row = stackalloc float[Unit.States];
        for (int frame = start; frame < end; frame++)
        {
            Advance(row, frame, frame == start);
        }

        return row[^1] + logExit[^1];
    }

    /// <summary>The frame at which each state ends, on a path drawn from its posterior.</summary>
    public int[] SampleStates(int start, int end, Random random)
    {
        var forward = new Matrix(end - start, Unit.States);
        for (int i = 0; i < forward.Rows; i++)
        {
            forward[Math.Max(0, i - 1)].CopyTo(forward[i]);
            Advance(forward[i], start + i, i == 0);
        }

        int[] ends = [.. Enumerable.Repeat(end, Unit.States)];
        for (int i = forward.Rows - 2, state = Unit.States - 1; state > 0; i--)
        {
            if (random.Flip(forward[i, state - 1] + logExit[state - 1] - forward[i, state] - logLoop[state]))
            {
                ends[--state] = start + i + 1;
            }
        }

        return ends;
    }

    private void Advance(Span<float> row, int frame, bool isFirst)
    {
        for (int state = Unit.States - 1; state >= 0; state--)
        {
            float moving = state > 0 ? row[state - 1] + logExit[state - 1] : LogDomain.Zero;
            float before = !isFirst ? LogDomain.Add(row[state] + logLoop[state], moving) : state == 0 ? 0 : LogDomain.Zero;
            row[state] = before + emissions[frame - origin, state];
        }
    }
}
