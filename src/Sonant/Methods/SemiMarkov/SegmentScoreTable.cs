using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// The score of any segment within a stretch of frames, in constant time, from running sums of the ellipsoids' scores. Scores
/// are relative to the best ellipsoid at each frame, which changes all paths alike. Labels run along the vector lanes.
/// Not thread-safe.
/// </summary>
internal sealed class SegmentScoreTable
{
    private readonly SemiMarkovModel layout;
    private readonly int binCount, componentsPerBin;

    // A row for each admitted length, and a column for each label.
    private readonly Matrix durationScores;
    private readonly float[] durationWeights;

    // A frame has as many rows of sums as there are bins, so that every edge of a bin falls on one.
    private readonly Matrix frameScores = new(0, 0), prefixSums = new(0, 0);

    /// <param name="layout">Only its shape is used.</param>
    public SegmentScoreTable(SemiMarkovModel layout)
    {
        (this.layout, binCount, componentsPerBin, PaddedLabelCount) =
            (layout, layout.BinCount, layout.Ellipsoids.MaxComponentsPerState, Simd.PaddedLength(layout.LabelCount));
        AdmittedLengths =
            [.. Enumerable.Range(1, LengthRange.MaxSegmentFrames).Where(length => layout.LengthRanges.Any(range => range.Admits(length)))];
        (durationScores, durationWeights) = (new Matrix(AdmittedLengths.Length, PaddedLabelCount), new float[GammaDurations.FeatureCount * layout.LabelCount]);
        int own = binCount * componentsPerBin;
        EllipsoidColumns = [.. Enumerable.Range(0, layout.Ellipsoids.Count).Select(each => (each % own * PaddedLabelCount) + (each / own))];
    }

    /// <summary>The labels, padded to whole vectors.</summary>
    public int PaddedLabelCount { get; }

    /// <summary>Those that some label admits, in rising order.</summary>
    public int[] AdmittedLengths { get; }

    /// <summary>Where each ellipsoid is in a row: by bin, then component, then label.</summary>
    public int[] EllipsoidColumns { get; }

    public int RowLength => binCount * componentsPerBin * PaddedLabelCount;

    public void LoadWeights(ReadOnlySpan<float> weights)
    {
        weights[layout.DurationWeightOffset(0)..].CopyTo(durationWeights);
        durationScores.Values.Fill(PhoneTransitions.ImpossibleScore);
        for (int row = 0; row < AdmittedLengths.Length; row++)
        {
            for (int label = 0; label < layout.LabelCount; label++)
            {
                durationScores[row, label] = layout.LengthRanges[label].Admits(AdmittedLengths[row])
                    ? DurationScore(label, AdmittedLengths[row])
                    : PhoneTransitions.ImpossibleScore;
            }
        }
    }

    /// <param name="scores">Of the stretch.</param>
    /// <param name="reference">The right path, or none.</param>
    /// <param name="margin">Its margin.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadFrames(EllipsoidScores scores, ReadOnlySpan<LabelledSegment> reference, SequenceMargin margin)
    {
        frameScores.Reshape(scores.FrameCount, RowLength).Values.Fill(PhoneTransitions.ImpossibleScore);
        scores.CopyTo(frameScores, EllipsoidColumns);
        prefixSums.Reshape((binCount * scores.FrameCount) + 1, RowLength)[0].Clear();
        margin.SubtractFromReference(frameScores, reference, PaddedLabelCount);
        for (int frame = 0; frame < scores.FrameCount; frame++)
        {
            Span<float> row = frameScores[frame];
            TensorPrimitives.Subtract(row, TensorPrimitives.Max(row), row);
            for (int part = 1; part <= binCount; part++)
            {
                TensorPrimitives.MultiplyAdd(row, (float)part / binCount, prefixSums[binCount * frame], prefixSums[(binCount * frame) + part]);
            }
        }
    }

    /// <summary>Each label's score for the segment that has the length of this index and ends before this frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ScoreAllLabels(int end, int lengthIndex, Span<float> result)
    {
        int length = AdmittedLengths[lengthIndex], binWidth = componentsPerBin * PaddedLabelCount;
        Span<Vector<float>> totals = Simd.AsVectors(result[..PaddedLabelCount]);
        ReadOnlySpan<Vector<float>> table = Simd.AsVectors(prefixSums.Values), duration = Simd.AsVectors(durationScores[lengthIndex]);
        int vectors = totals.Length, rowStride = prefixSums.ColumnCount / Vector<float>.Count, binStride = binWidth / Vector<float>.Count;
        int first = binCount * (end - length) * rowStride, across = length * rowStride;
        for (int lane = 0; lane < totals.Length; lane++)
        {
            Vector<float> total = duration[lane];
            for (int bin = 0, at = first + lane; bin < binCount; bin++, at += across + binStride)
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
    public float ScoreOf(LabelledSegment segment)
    {
        float total = DurationScore(segment.Label, segment.Length);
        for (int bin = 0; bin < binCount; bin++)
        {
            total += BestEllipsoidOf(segment, bin).Score;
        }

        return total;
    }

    /// <summary>The ellipsoid that scores a bin of the segment, by its column, and that score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Column, float Score) BestEllipsoidOf(LabelledSegment segment, int bin)
    {
        int from = (binCount * segment.Start) + (bin * segment.Length), to = from + segment.Length;
        int first = (bin * componentsPerBin * PaddedLabelCount) + segment.Label;
        (int Column, float Score) best = (first, prefixSums[to, first] - prefixSums[from, first]);
        for (int column = first + PaddedLabelCount; column < first + (componentsPerBin * PaddedLabelCount); column += PaddedLabelCount)
        {
            best = prefixSums[to, column] - prefixSums[from, column] is var score && score > best.Score ? (column, score) : best;
        }

        return best;
    }

    private float DurationScore(int label, int length) =>
        GammaDurations.Score(durationWeights.AsSpan(GammaDurations.FeatureCount * label), length);
}
