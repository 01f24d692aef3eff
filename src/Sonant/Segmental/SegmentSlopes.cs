using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Margin;
using Sonant.Numerics;

namespace Sonant.Segmental;

/// <summary>
/// Turns derivatives by segments' scores into those by ellipsoids' scores and duration weights. Not thread-safe.
/// </summary>
internal sealed class SegmentSlopes(SemiMarkovModel layout, SegmentTable table)
{
    private readonly int bins = layout.Bins;

    // How each ellipsoid's slope changes from the frame before, so that a bin of any length is two edges.
    private readonly Matrix changes = new(0, 0);
    private readonly Matrix byLength = new(layout.Labels, LengthRange.MostFrames + 1);
    private float negligible;

    /// <summary>Slopes of segments under <paramref name="least"/> will be left out.</summary>
    public void Begin(int frames, float least)
    {
        changes.Reshape(frames + 2, table.RowLength).Values.Clear();
        byLength.Values.Clear();
        negligible = least;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Segment segment, float slope)
    {
        byLength[segment.Label, segment.Length] += slope;
        for (int bin = 0; bin < bins && MathF.Abs(slope) > negligible; bin++)
        {
            int column = table.BestOf(segment, bin).Column, from = (bins * segment.Start) + (bin * segment.Length);
            AddEdge(from, column, slope);
            AddEdge(from + segment.Length, column, -slope);
        }
    }

    public void AddTo(Slopes slopes)
    {
        ReadOnlySpan<int> columns = table.Columns;
        for (int frame = 0; frame < changes.Rows - 2; frame++)
        {
            ReadOnlySpan<float> row = changes[frame];
            for (int ellipsoid = 0; ellipsoid < columns.Length; ellipsoid++)
            {
                if (MathF.Abs(row[columns[ellipsoid]]) > slopes.Negligible)
                {
                    slopes.Add(frame, ellipsoid, row[columns[ellipsoid]]);
                }
            }

            TensorPrimitives.Add(row, changes[frame + 1], changes[frame + 1]);
        }
    }

    public void AddDurationsTo(Span<double> weightSlopes)
    {
        foreach (int length in table.Lengths)
        {
            (float log, float linear) = Durations.FeaturesOf(length);
            for (int label = 0; label < layout.Labels; label++)
            {
                Span<double> own = weightSlopes[layout.DurationIndex(label)..];
                float slope = byLength[label, length];
                (own[0], own[1], own[2]) = (own[0] + (slope * log), own[1] + (slope * linear), own[2] + slope);
            }
        }
    }

    // An edge inside a frame gives that frame its part, and the next the rest.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddEdge(int edge, int column, float change)
    {
        (int frame, int part) = Math.DivRem(edge, bins);
        float later = change * part / bins;
        changes[frame, column] += change - later;
        changes[frame + 1, column] += later;
    }
}
