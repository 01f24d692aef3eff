using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// Turns derivatives by segments' scores into those by ellipsoids' scores and duration weights. Not thread-safe.
/// </summary>
internal sealed class SegmentGradients(SemiMarkovModel layout, SegmentScoreTable table)
{
    private readonly int binCount = layout.BinCount;

    // How each ellipsoid's slope changes from the frame before, so that a bin of any length is two edges.
    private readonly Matrix gradientDeltas = new(0, 0);
    private readonly Matrix gradientsByLength = new(layout.LabelCount, LengthRange.MaxSegmentFrames + 1);
    private float minMagnitude;

    /// <summary>Slopes of segments under <paramref name="minGradient"/> will be left out.</summary>
    public void Begin(int frameCount, float minGradient)
    {
        gradientDeltas.Reshape(frameCount + 2, table.RowLength).Values.Clear();
        gradientsByLength.Values.Clear();
        minMagnitude = minGradient;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(LabelledSegment segment, float gradient)
    {
        gradientsByLength[segment.Label, segment.Length] += gradient;
        for (int bin = 0; bin < binCount && MathF.Abs(gradient) > minMagnitude; bin++)
        {
            int column = table.BestEllipsoidOf(segment, bin).Column, from = (binCount * segment.Start) + (bin * segment.Length);
            AddBinEdge(from, column, gradient);
            AddBinEdge(from + segment.Length, column, -gradient);
        }
    }

    public void AddTo(Gradients gradients)
    {
        ReadOnlySpan<int> columns = table.EllipsoidColumns;
        for (int frame = 0; frame < gradientDeltas.RowCount - 2; frame++)
        {
            ReadOnlySpan<float> row = gradientDeltas[frame];
            for (int ellipsoid = 0; ellipsoid < columns.Length; ellipsoid++)
            {
                if (MathF.Abs(row[columns[ellipsoid]]) > gradients.MinMagnitude)
                {
                    gradients.Add(frame, ellipsoid, row[columns[ellipsoid]]);
                }
            }

            TensorPrimitives.Add(row, gradientDeltas[frame + 1], gradientDeltas[frame + 1]);
        }
    }

    public void AddDurationsTo(Span<double> weightGradients)
    {
        foreach (int length in table.AdmittedLengths)
        {
            (float log, float linear) = GammaDurations.FeaturesOf(length);
            for (int label = 0; label < layout.LabelCount; label++)
            {
                Span<double> own = weightGradients[layout.DurationWeightOffset(label)..];
                float slope = gradientsByLength[label, length];
                (own[0], own[1], own[2]) = (own[0] + (slope * log), own[1] + (slope * linear), own[2] + slope);
            }
        }
    }

    // An edge inside a frame gives that frame its part, and the next the rest.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddBinEdge(int edge, int column, float change)
    {
        (int frame, int part) = Math.DivRem(edge, binCount);
        float later = change * part / binCount;
        gradientDeltas[frame, column] += change - later;
        gradientDeltas[frame + 1, column] += later;
    }
}
