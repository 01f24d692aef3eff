using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>
/// Draws all the boundaries, units and states of an utterance at once, by forward filtering and backward sampling. Not
/// thread-safe.
/// </summary>
internal sealed class UnitTrellis(UnitLoop loop)
{
    private readonly int paddedUnitCount = loop.PaddedUnitCount, lastStateOffset = (UnitHmm.StateCount - 1) * loop.PaddedUnitCount, rowLength = UnitHmm.StateCount * loop.PaddedUnitCount;
    private readonly IBlockScorer scorer = loop.Scorer.CreateBlockScorer();
    private readonly Panel scores = new(loop.Scorer.StateCount);
    private readonly Matrix forward = new(0, 0);

    // The ways into each state: a row by staying, and a row by moving.
    private readonly float[] incomingScores = new float[2 * UnitHmm.StateCount * loop.PaddedUnitCount];
    private readonly float[] sums = new float[UnitHmm.StateCount * loop.PaddedUnitCount], choices = new float[loop.PaddedUnitCount + 1];

    public Alignment SampleAlignment(MatrixView features, SegmentationCues cues, Random random)
    {
        forward.Reshape(features.RowCount, rowLength);
        for (int first = 0; first < features.RowCount; first += Panel.Width)
        {
            int count = Math.Min(Panel.Width, features.RowCount - first);
            ScoreEmissions(features.RowRange(first, count), forward.RowRange(first, count));
            for (int frame = first; frame < first + count; frame++)
            {
                ForwardStep(frame, cues);
            }
        }

        return SampleBackwards(cues.BoundaryLogOdds, random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScoreEmissions(MatrixView frames, Span<float> rows)
    {
        scorer.Load(frames);
        scorer.Score(loop.ActiveStates, scores);
        rows.Fill(UnitLoop.LogZero);
        for (int i = 0; i < loop.ActiveStates.Length; i++)
        {
            ReadOnlySpan<float> row = scores[loop.ActiveStates[i]][..frames.RowCount];
            for (int frame = 0, at = loop.StateColumns[i]; frame < row.Length; frame++, at += rowLength)
            {
                rows[at] = row[frame];
            }
        }
    }

    // Turns a frame's row from emissions into forward scores, relative to its best.
    private void ForwardStep(int frame, SegmentationCues cues)
    {
        Span<float> row = forward[frame], entries = incomingScores.AsSpan(rowLength, paddedUnitCount);
        if (frame == 0)
        {
            Array.Fill(sums, UnitLoop.LogZero);
            loop.LogInitial.CopyTo(sums, 0);
        }
        else
        {
            ReadOnlySpan<float> before = forward[frame - 1];
            TensorPrimitives.Add(before, loop.LogLoop, incomingScores.AsSpan(0, rowLength));
            TensorPrimitives.Add(before[..lastStateOffset], loop.LogExit.AsSpan(0, lastStateOffset), incomingScores.AsSpan(rowLength + paddedUnitCount));
            ComputeEntryScores(frame, cues.BoundaryLogOdds[frame], entries);
            LogDomain.LogSumExpColumns(incomingScores, sums);
        }

        TensorPrimitives.Add(row, sums, row);
        for (int position = 0; position < UnitHmm.StateCount && cues.IsQuiet[frame]; position++)
        {
            row[(position * paddedUnitCount) + PhoneSet.Silence] += SegmentationCues.SilenceBonus;
        }

        TensorPrimitives.Subtract(row, TensorPrimitives.Max(row), row);
    }

    private void ComputeEntryScores(int frame, float boundaryLogOdds, Span<float> entries)
    {
        if (boundaryLogOdds <= BoundaryPrior.ForbiddenLogOdds)
        {
            entries.Fill(UnitLoop.LogZero);
            return;
        }

        Span<float> exits = ExitScores(frame - 1);
        float largest = LogDomain.ExpRelativeToMax(exits, 1, -40);
        MatrixProduct.Multiply(new MatrixView(exits, 1, paddedUnitCount, paddedUnitCount), loop.Transitions.View, entries);
        LogDomain.Log(entries);
        TensorPrimitives.Add(entries, largest + boundaryLogOdds, entries);
    }

    private Span<float> ExitScores(int frame)
    {
        TensorPrimitives.Add(forward[frame][lastStateOffset..], loop.LogExit.AsSpan(lastStateOffset), choices);
        return choices.AsSpan(0, paddedUnitCount);
    }

    private Alignment SampleBackwards(float[] boundaryLogOdds, Random random)
    {
        int unit = random.SampleIndexFromLogs(ExitScores(forward.RowCount - 1)), position = UnitHmm.StateCount - 1, end = forward.RowCount;
        (List<AlignedPhone> segments, List<int> ends) = ([], [end]);
        for (int frame = forward.RowCount - 1; frame > 0; frame--)
        {
            int place = (position * paddedUnitCount) + unit;
            float staying = forward[frame - 1, place] + loop.LogLoop[place];
            if (position > 0 && random.SampleBernoulli(forward[frame - 1, place - paddedUnitCount] + loop.LogExit[place - paddedUnitCount] - staying))
            {
                position--;
                ends.Add(frame);
            }
            else if (position == 0 && SamplePrecedingUnit(frame, unit, staying - boundaryLogOdds[frame], boundaryLogOdds[frame], random) is int other)
            {
                segments.Add(new AlignedPhone(unit, -1, frame, end));
                (unit, position, end) = (other, UnitHmm.StateCount - 1, frame);
                ends.Add(frame);
            }
        }

        segments.Add(new AlignedPhone(unit, -1, 0, end));
        return new Alignment([.. Enumerable.Reverse(segments)], [.. Enumerable.Reverse(ends)]);
    }

    // The unit that ends before this frame, or null if there is no boundary.
    private int? SamplePrecedingUnit(int frame, int unit, float selfLoopScore, float boundaryLogOdds, Random random)
    {
        if (boundaryLogOdds <= BoundaryPrior.ForbiddenLogOdds)
        {
            return null;
        }

        Span<float> exits = ExitScores(frame - 1);
        TensorPrimitives.Add(exits, loop.LogTransitionsTransposed[unit], exits);
        choices[paddedUnitCount] = selfLoopScore;
        return random.SampleIndexFromLogs(choices) is var choice && choice < paddedUnitCount ? choice : null;
    }
}
