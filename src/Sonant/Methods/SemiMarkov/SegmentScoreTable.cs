using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// Gives the acoustic and duration score of any segment within a stretch of frames, in constant time, from prefix sums of the
/// ellipsoids' scores. Not thread-safe.
/// </summary>
/// <remarks>
/// The prefix sums are taken over subframes. With B bins, a frame is B subframes, so each bin of a segment of d frames is exactly
/// d subframes long. Each frame's scores are relative to its best ellipsoid, which changes the scores of all paths alike. If
/// the model mixes by frame, each bin's whole mixture stands in the table as its only ellipsoid.
/// </remarks>
internal sealed class SegmentScoreTable
{
    private readonly SemiMarkovModel layout;
    private readonly int binCount;
    private readonly int componentsPerBin;

    private readonly float[] durationWeights;

    // One row for each admitted length, and one column for each label.
    private readonly Matrix durationScores;

    // One row for each frame. The columns are those of EllipsoidColumns.
    private readonly Matrix frameScores = new(0, 0);

    // Row i is the sum of the scores of the subframes before subframe i.
    private readonly Matrix prefixSums = new(0, 0);

    /// <param name="layout">A model that gives the table its shape. Its parameters are not used.</param>
    public SegmentScoreTable(SemiMarkovModel layout)
    {
        this.layout = layout;
        binCount = layout.BinCount;
        componentsPerBin = layout.MixesByFrame ? 1 : layout.Ellipsoids.MaxComponentsPerState;
        PaddedLabelCount = Simd.PaddedLength(layout.LabelCount);

        IEnumerable<int> allLengths = Enumerable.Range(1, LengthRange.MaxSegmentFrames);
        AdmittedLengths = [.. allLengths.Where(length => layout.LengthRanges.Any(range => range.Admits(length)))];
        durationScores = new Matrix(AdmittedLengths.Length, PaddedLabelCount);
        durationWeights = new float[GammaDurations.FeatureCount * layout.LabelCount];

        EllipsoidColumns = new int[layout.Ellipsoids.StateCount * componentsPerBin];
        for (int ellipsoid = 0; ellipsoid < EllipsoidColumns.Length; ellipsoid++)
        {
            (int label, int indexInLabel) = Math.DivRem(ellipsoid, binCount * componentsPerBin);
            EllipsoidColumns[ellipsoid] = (indexInLabel * PaddedLabelCount) + label;
        }
    }

    /// <summary>The number of labels, padded to whole SIMD vectors.</summary>
    public int PaddedLabelCount { get; }

    /// <summary>The lengths that at least one label admits, in frames and in ascending order.</summary>
    public int[] AdmittedLengths { get; }

    /// <summary>
    /// The column of each ellipsoid in a row of the table. Columns are ordered by bin, then component, then label, so that one
    /// SIMD vector scores several labels.
    /// </summary>
    public int[] EllipsoidColumns { get; }

    /// <summary>The number of columns, padding included.</summary>
    public int RowLength => binCount * componentsPerBin * PaddedLabelCount;

    /// <summary>Takes the duration weights from a model's <see cref="SemiMarkovModel.Weights"/>.</summary>
    public void LoadWeights(ReadOnlySpan<float> weights)
    {
        weights[layout.DurationWeightOffset(0)..].CopyTo(durationWeights);
        durationScores.Values.Fill(PhoneTransitions.ImpossibleScore);
        for (int lengthIndex = 0; lengthIndex < AdmittedLengths.Length; lengthIndex++)
        {
            int length = AdmittedLengths[lengthIndex];
            for (int label = 0; label < layout.LabelCount; label++)
            {
                if (layout.LengthRanges[label].Admits(length))
                {
                    durationScores[lengthIndex, label] = DurationScore(label, length);
                }
            }
        }
    }

    /// <summary>Builds the prefix sums of a stretch of frames.</summary>
    /// <param name="scores">The ellipsoids' scores of the frames. Mixing by frame turns them into posteriors.</param>
    /// <param name="reference">In training, the reference path. It is empty in recognition.</param>
    /// <param name="margin">The margin to subtract from the scores of the reference's labels.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadFrames(EllipsoidScores scores, ReadOnlySpan<LabelledSegment> reference, SequenceMargin margin)
    {
        frameScores.Reshape(scores.FrameCount, RowLength).Values.Fill(PhoneTransitions.ImpossibleScore);
        if (layout.MixesByFrame)
        {
            scores.ComputeClassScores(frameScores, EllipsoidColumns);
        }
        else
        {
            scores.CopyTo(frameScores, EllipsoidColumns);
        }

        margin.SubtractFromReference(frameScores, reference, PaddedLabelCount);

        prefixSums.Reshape((binCount * scores.FrameCount) + 1, RowLength);
        prefixSums[0].Clear();
        for (int frame = 0; frame < scores.FrameCount; frame++)
        {
            Span<float> row = frameScores[frame];
            TensorPrimitives.Subtract(row, TensorPrimitives.Max(row), row);
            int firstSubframe = binCount * frame;
            for (int subframes = 1; subframes <= binCount; subframes++)
            {
                float fraction = (float)subframes / binCount;
                TensorPrimitives.MultiplyAdd(row, fraction, prefixSums[firstSubframe], prefixSums[firstSubframe + subframes]);
            }
        }
    }

    /// <summary>Scores one span of frames as a segment of every label. This is the inner loop of both searches.</summary>
    /// <param name="end">The frame after the segment's last.</param>
    /// <param name="lengthIndex">The index of the segment's length in <see cref="AdmittedLengths"/>.</param>
    /// <param name="result">Receives each label's score, which is impossibly low if the label does not admit the length.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ScoreAllLabels(int end, int lengthIndex, Span<float> result)
    {
        Span<Vector<float>> totals = Simd.AsVectors(result[..PaddedLabelCount]);
        ReadOnlySpan<Vector<float>> sums = Simd.AsVectors(prefixSums.Values);
        ReadOnlySpan<Vector<float>> durations = Simd.AsVectors(durationScores[lengthIndex]);

        // All strides and offsets count SIMD vectors within the prefix sums.
        int length = AdmittedLengths[lengthIndex];
        int componentStride = totals.Length;
        int binStride = componentsPerBin * componentStride;
        int rowStride = prefixSums.ColumnCount / Vector<float>.Count;
        int segmentStart = binCount * (end - length) * rowStride;
        int startToEndOfBin = length * rowStride;
        for (int labelGroup = 0; labelGroup < totals.Length; labelGroup++)
        {
            Vector<float> total = durations[labelGroup];
            int binStart = segmentStart + labelGroup;
            for (int bin = 0; bin < binCount; bin++)
            {
                Vector<float> best = sums[binStart + startToEndOfBin] - sums[binStart];
                for (int component = binStart + componentStride; component < binStart + binStride; component += componentStride)
                {
                    best = Vector.MaxNative(best, sums[component + startToEndOfBin] - sums[component]);
                }

                total += best;

                // The next bin starts at the row where this one ends, in the next bin's columns.
                binStart += startToEndOfBin + binStride;
            }

            totals[labelGroup] = total;
        }
    }

    /// <summary>Returns the score of one segment, whether or not its label admits its length.</summary>
    public float ScoreOf(LabelledSegment segment)
    {
        float total = DurationScore(segment.Label, segment.Length);
        for (int bin = 0; bin < binCount; bin++)
        {
            total += BestEllipsoidOf(segment, bin).Score;
        }

        return total;
    }

    /// <summary>Returns the column of the ellipsoid that scores best over one bin of a segment, and its score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Column, float Score) BestEllipsoidOf(LabelledSegment segment, int bin)
    {
        int startRow = (binCount * segment.Start) + (bin * segment.Length);
        int endRow = startRow + segment.Length;
        int binWidth = componentsPerBin * PaddedLabelCount;
        int firstColumn = (bin * binWidth) + segment.Label;

        int bestColumn = firstColumn;
        float bestScore = prefixSums[endRow, firstColumn] - prefixSums[startRow, firstColumn];
        for (int column = firstColumn + PaddedLabelCount; column < firstColumn + binWidth; column += PaddedLabelCount)
        {
            float score = prefixSums[endRow, column] - prefixSums[startRow, column];
            if (score > bestScore)
            {
                bestColumn = column;
                bestScore = score;
            }
        }

        return (bestColumn, bestScore);
    }

    private float DurationScore(int label, int length) =>
        GammaDurations.Score(durationWeights.AsSpan(GammaDurations.FeatureCount * label), length);
}
