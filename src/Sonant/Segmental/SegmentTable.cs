using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Margin;
using Sonant.Numerics;

namespace Sonant.Segmental;

/// <summary>
/// The score of any segment within a stretch of frames, in constant time, from running sums of the ellipsoids' scores. Scores
/// are relative to the best ellipsoid at each frame, which changes all paths alike. Labels run along the vector lanes.
/// Not thread-safe.
/// </summary>
internal sealed class SegmentTable
{
    private readonly SemiMarkovModel layout;
    private readonly int bins, components;

    // A row for each admitted length, and a column for each label.
    private readonly Matrix durations;
    private readonly float[] durationWeights;

    // A frame has as many rows of sums as there are bins, so that every edge of a bin falls on one.
    private readonly Matrix frames = new(0, 0), sums = new(0, 0);

    /// <param name="layout">Only its shape is used.</param>
    public SegmentTable(SemiMarkovModel layout)
    {
        (this.layout, bins, components, Width) =
            (layout, layout.Bins, layout.Ellipsoids.LargestMixture, Lanes.Padded(layout.Labels));
        Lengths =
            [.. Enumerable.Range(1, LengthRange.MostFrames).Where(length => layout.Lengths.Any(range => range.Admits(length)))];
        (durations, durationWeights) = (new Matrix(Lengths.Length, Width), new float[Durations.Features * layout.Labels]);
        int own = bins * components;
        Columns = [.. Enumerable.Range(0, layout.Ellipsoids.Count).Select(each => (each % own * Width) + (each / own))];
    }

    /// <summary>The labels, padded to whole vectors.</summary>
    public int Width { get; }

    /// <summary>Those that some label admits, in rising order.</summary>
    public int[] Lengths { get; }

    /// <summary>Where each ellipsoid is in a row: by bin, then component, then label.</summary>
    public int[] Columns { get; }

    public int RowLength => bins * components * Width;

    public void LoadWeights(ReadOnlySpan<float> weights)
    {
        weights[layout.DurationIndex(0)..].CopyTo(durationWeights);
        durations.Values.Fill(PhoneTransitions.Never);
        for (int row = 0; row < Lengths.Length; row++)
        {
            for (int label = 0; label < layout.Labels; label++)
            {
                durations[row, label] = layout.Lengths[label].Admits(Lengths[row])
                    ? DurationOf(label, Lengths[row])
                    : PhoneTransitions.Never;
            }
        }
    }

    /// <param name="scores">Of the stretch.</param>
    /// <param name="right">The right path, or none.</param>
    /// <param name="margin">Its margin.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadFrames(EllipsoidScores scores, ReadOnlySpan<Segment> right, SequenceMargin margin)
    {
        frames.Reshape(scores.Frames, RowLength).Values.Fill(PhoneTransitions.Never);
        scores.CopyTo(frames, Columns);
        sums.Reshape((bins * scores.Frames) + 1, RowLength)[0].Clear();
        margin.TakeOff(frames, right, Width);
        for (int frame = 0; frame < scores.Frames; frame++)
        {
            Span<float> row = frames[frame];
            TensorPrimitives.Subtract(row, TensorPrimitives.Max(row), row);
            for (int part = 1; part <= bins; part++)
            {
                TensorPrimitives.MultiplyAdd(row, (float)part / bins, sums[bins * frame], sums[(bins * frame) + part]);
            }
        }
    }

    /// <summary>Each label's score for the segment that has the length of this index and ends before this frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(int end, int lengthIndex, Span<float> result)
    {
        int length = Lengths[lengthIndex], binWidth = components * Width;
        Span<Vector<float>> totals = Lanes.Of(result[..Width]);
        ReadOnlySpan<Vector<float>> table = Lanes.Of(sums.Values), duration = Lanes.Of(durations[lengthIndex]);
        int vectors = totals.Length, rowStride = sums.Columns / Vector<float>.Count, binStride = binWidth / Vector<float>.Count;
        int first = bins * (end - length) * rowStride, across = length * rowStride;
        for (int lane = 0; lane < totals.Length; lane++)
        {
            Vector<float> total = duration[lane];
            for (int bin = 0, at = first + lane; bin < bins; bin++, at += across + binStride)
            {
                Vector<float> best = table[at + across] - table[at];
                for (int other = at + vectors; other < at + binStride; other += vectors)
                {
                    best = Vector.MaxNative(best, table[other + across] - table[other]);
                }

                total += best;
            }

            totals[lane] = total;
        }
    }

    /// <summary>The score of a segment of any length, admitted or not.</summary>
    public float ScoreOf(Segment segment)
    {
        float total = DurationOf(segment.Label, segment.Length);
        for (int bin = 0; bin < bins; bin++)
        {
            total += BestOf(segment, bin).Score;
        }

        return total;
    }

    /// <summary>The ellipsoid that scores a bin of the segment, by its column, and that score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Column, float Score) BestOf(Segment segment, int bin)
    {
        int from = (bins * segment.Start) + (bin * segment.Length), to = from + segment.Length;
        int first = (bin * components * Width) + segment.Label;
        (int Column, float Score) best = (first, sums[to, first] - sums[from, first]);
        for (int column = first + Width; column < first + (components * Width); column += Width)
        {
            best = sums[to, column] - sums[from, column] is var score && score > best.Score ? (column, score) : best;
        }

        return best;
    }

    private float DurationOf(int label, int length) =>
        Durations.Score(durationWeights.AsSpan(Durations.Features * label), length);
}
