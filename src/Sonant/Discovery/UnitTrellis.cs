using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>
/// Draws all the boundaries, units and states of an utterance at once, by forward filtering and backward sampling. Not
/// thread-safe.
/// </summary>
internal sealed class UnitTrellis(UnitLoop loop)
{
    private readonly int lanes = loop.Lanes, last = (Unit.States - 1) * loop.Lanes, width = Unit.States * loop.Lanes;
    private readonly IBlockScorer scorer = loop.Scorer.CreateBlockScorer();
    private readonly Panel scores = new(loop.Scorer.StateCount);
    private readonly Matrix forward = new(0, 0);

    // The ways into each state: a row by staying, and a row by moving.
    private readonly float[] ways = new float[2 * Unit.States * loop.Lanes];
    private readonly float[] sums = new float[Unit.States * loop.Lanes], choices = new float[loop.Lanes + 1];

    public Alignment Sample(MatrixView features, Cues cues, Random random)
    {
        forward.Reshape(features.Rows, width);
        for (int first = 0; first < features.Rows; first += Panel.Width)
        {
            int count = Math.Min(Panel.Width, features.Rows - first);
            Emit(features.RowRange(first, count), forward.RowRange(first, count));
            for (int frame = first; frame < first + count; frame++)
            {
                Advance(frame, cues);
            }
        }

        return SampleBackwards(cues.Boundaries, random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Emit(MatrixView frames, Span<float> rows)
    {
        scorer.Load(frames);
        scorer.Score(loop.States, scores);
        rows.Fill(UnitLoop.Impossible);
        for (int i = 0; i < loop.States.Length; i++)
        {
            ReadOnlySpan<float> row = scores[loop.States[i]][..frames.Rows];
            for (int frame = 0, at = loop.Places[i]; frame < row.Length; frame++, at += width)
            {
                rows[at] = row[frame];
            }
        }
    }

    // Turns a frame's row from emissions into forward scores, relative to its best.
    private void Advance(int frame, Cues cues)
    {
        Span<float> row = forward[frame], entries = ways.AsSpan(width, lanes);
        if (frame == 0)
        {
            Array.Fill(sums, UnitLoop.Impossible);
            loop.LogFirst.CopyTo(sums, 0);
        }
        else
        {
            ReadOnlySpan<float> before = forward[frame - 1];
            TensorPrimitives.Add(before, loop.LogLoop, ways.AsSpan(0, width));
            TensorPrimitives.Add(before[..last], loop.LogExit.AsSpan(0, last), ways.AsSpan(width + lanes));
            Enter(frame, cues.Boundaries[frame], entries);
            LogDomain.SumColumns(ways, sums);
        }

        TensorPrimitives.Add(row, sums, row);
        for (int position = 0; position < Unit.States && cues.IsQuiet[frame]; position++)
        {
            row[(position * lanes) + PhoneSet.Silence] += Cues.QuietReward;
        }

        TensorPrimitives.Subtract(row, TensorPrimitives.Max(row), row);
    }

    private void Enter(int frame, float logOdds, Span<float> entries)
    {
        if (logOdds <= BoundaryPrior.Barred)
        {
            entries.Fill(UnitLoop.Impossible);
            return;
        }

        Span<float> exits = Exits(frame - 1);
        float largest = LogDomain.Exponentiate(exits, 1, -40);
        MatrixProduct.Multiply(new MatrixView(exits, 1, lanes, lanes), loop.Following.View, entries);
        LogDomain.Log(entries);
        TensorPrimitives.Add(entries, largest + logOdds, entries);
    }

    private Span<float> Exits(int frame)
    {
        TensorPrimitives.Add(forward[frame][last..], loop.LogExit.AsSpan(last), choices);
        return choices.AsSpan(0, lanes);
    }

    private Alignment SampleBackwards(float[] boundaries, Random random)
    {
        int unit = random.ChooseByLog(Exits(forward.Rows - 1)), position = Unit.States - 1, end = forward.Rows;
        (List<AlignedPhone> segments, List<int> ends) = ([], [end]);
        for (int frame = forward.Rows - 1; frame > 0; frame--)
        {
            int place = (position * lanes) + unit;
            float staying = forward[frame - 1, place] + loop.LogLoop[place];
            if (position > 0 && random.Flip(forward[frame - 1, place - lanes] + loop.LogExit[place - lanes] - staying))
            {
                position--;
                ends.Add(frame);
            }
            else if (position == 0 && Preceding(frame, unit, staying - boundaries[frame], boundaries[frame], random) is int other)
            {
                segments.Add(new AlignedPhone(unit, -1, frame, end));
                (unit, position, end) = (other, Unit.States - 1, frame);
                ends.Add(frame);
            }
        }

        segments.Add(new AlignedPhone(unit, -1, 0, end));
        return new Alignment([.. Enumerable.Reverse(segments)], [.. Enumerable.Reverse(ends)]);
    }

    // The unit that ends before this frame, or null if there is no boundary.
    private int? Preceding(int frame, int unit, float staying, float logOdds, Random random)
    {
        if (logOdds <= BoundaryPrior.Barred)
        {
            return null;
        }

        Span<float> exits = Exits(frame - 1);
        TensorPrimitives.Add(exits, loop.LogPreceding[unit], exits);
        choices[lanes] = staying;
        return random.ChooseByLog(choices) is var choice && choice < lanes ? choice : null;
    }
}
