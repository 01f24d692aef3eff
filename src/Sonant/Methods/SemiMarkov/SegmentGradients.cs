using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// Accumulates the derivatives of a loss by the scores of segments, and converts them to derivatives by the ellipsoids' scores at
/// each frame and by the duration weights. Not thread-safe.
/// </summary>
/// <param name="layout">A model that gives the number of labels and bins, and the place of the duration weights.</param>
/// <param name="table">The table that scored the segments.</param>
internal sealed class SegmentGradients(SemiMarkovModel layout, SegmentScoreTable table)
{
    // A bin that ends with the last frame writes to the two rows after that frame's.
    private const int ExtraRows = 2;

    private readonly int binCount = layout.BinCount;

    // A difference array: each row is a frame's gradients minus those of the frame before, in the table's columns. Adding a bin
    // of any length therefore changes only the rows at its two edges.
    private readonly Matrix gradientDeltas = new(0, 0);

    // The summed gradients of the segments of each label (row) and each length (column).
    private readonly Matrix gradientsByLength = new(layout.LabelCount, LengthRange.MaxSegmentFrames + 1);
    private float minMagnitude;

    /// <summary>Starts an example.</summary>
    /// <param name="frameCount">The example's length.</param>
    /// <param name="minGradient">A segment whose gradient is no larger than this counts only for the duration weights.</param>
    public void Begin(int frameCount, float minGradient)
    {
        gradientDeltas.Reshape(frameCount + ExtraRows, table.RowLength).Values.Clear();
        gradientsByLength.Values.Clear();
        minMagnitude = minGradient;
    }

    /// <summary>Adds the derivative by one segment's score. In each bin, it goes to the best ellipsoid alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(LabelledSegment segment, float gradient)
    {
        gradientsByLength[segment.Label, segment.Length] += gradient;
        if (MathF.Abs(gradient) > minMagnitude)
        {
            for (int bin = 0; bin < binCount; bin++)
            {
                int column = table.BestEllipsoidOf(segment, bin).Column;
                int firstSubframe = (binCount * segment.Start) + (bin * segment.Length);
                AddBinEdge(firstSubframe, column, gradient);
                AddBinEdge(firstSubframe + segment.Length, column, -gradient);
            }
        }
    }

    /// <summary>
    /// Adds the derivatives by the ellipsoids' scores to <paramref name="gradients"/>. Call it once, at the end, with the
    /// <paramref name="scores"/> that the table was loaded from.
    /// </summary>
    public void AddTo(Gradients gradients, EllipsoidScores scores)
    {
        ReadOnlySpan<int> columns = table.EllipsoidColumns;
        for (int frame = 0; frame < gradientDeltas.RowCount - ExtraRows; frame++)
        {
            // The rows are summed in place, so by now this one holds the frame's own gradients.
            ReadOnlySpan<float> frameGradients = gradientDeltas[frame];
            for (int ellipsoid = 0; ellipsoid < columns.Length; ellipsoid++)
            {
                float gradient = frameGradients[columns[ellipsoid]];
                if (layout.MixesByFrame)
                {
                    gradients.AddForClass(scores, frame, ellipsoid, gradient);
                }
                else if (MathF.Abs(gradient) > gradients.MinMagnitude)
                {
                    gradients.Add(frame, ellipsoid, gradient);
                }
            }

            TensorPrimitives.Add(frameGradients, gradientDeltas[frame + 1], gradientDeltas[frame + 1]);
        }
    }

    /// <summary>Adds the derivatives by the duration weights to their places among those of all the weights.</summary>
    public void AddDurationsTo(Span<double> weightGradients)
    {
        foreach (int length in table.AdmittedLengths)
        {
            (float logFeature, float linearFeature) = GammaDurations.FeaturesOf(length);
            for (int label = 0; label < layout.LabelCount; label++)
            {
                Span<double> durationGradients = weightGradients[layout.DurationWeightOffset(label)..];
                float gradient = gradientsByLength[label, length];
                durationGradients[0] += gradient * logFeature;
                durationGradients[1] += gradient * linearFeature;
                durationGradients[2] += gradient;
            }
        }
    }

    // Changes an ellipsoid's gradient from a subframe onwards; a frame has binCount subframes. If the edge is inside a frame,
    // that frame gets the fraction of the change that lies after the edge, and the remainder takes effect at the next frame.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddBinEdge(int subframe, int column, float change)
    {
        (int frame, int subframesBeforeEdge) = Math.DivRem(subframe, binCount);
        float remainder = change * subframesBeforeEdge / binCount;
        gradientDeltas[frame, column] += change - remainder;
        gradientDeltas[frame + 1, column] += remainder;
    }
}
