using System.Runtime.CompilerServices;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>Every ellipsoid's score of every frame in a stretch. Not thread-safe.</summary>
internal sealed class EllipsoidScores(Ellipsoids ellipsoids)
{
    private static readonly float[] Ones = [.. Enumerable.Repeat(1f, Panel.Width)];

    private readonly MixtureBlockScorer scorer = new(ellipsoids);
    private readonly Matrix blocks = new(0, 0);
    private readonly float[] sums = new float[Panel.Width];

    public int FrameCount { get; private set; }

    public int ComponentsPerClass { get; } = ellipsoids.MaxComponentsPerState;

    public int ClassCount { get; } = ellipsoids.StateCount;

    /// <summary>A score; after <see cref="ComputeClassScores"/>, the ellipsoid's share in its class.</summary>
    public float this[int frame, int ellipsoid] =>
        blocks[(int)((uint)frame / Panel.Width), (ellipsoid * Panel.Width) + (frame & (Panel.Width - 1))];

    public void Load(MatrixView frames)
    {
        FrameCount = frames.RowCount;
        blocks.Reshape(Panel.PaddedWidth(FrameCount) / Panel.Width, ellipsoids.Count * Panel.Width);
        for (int block = 0; block < blocks.RowCount; block++)
        {
            scorer.Load(frames.RowRange(block * Panel.Width, Math.Min(Panel.Width, FrameCount - (block * Panel.Width))));
            scorer.ScoreComponents(blocks[block]);
        }
    }

    /// <summary>The best ellipsoid of a class, the first of equals.</summary>
    public int BestEllipsoidOf(int frame, int @class)
    {
        int best = @class * ComponentsPerClass;
        for (int ellipsoid = best + 1; ellipsoid < (@class + 1) * ComponentsPerClass; ellipsoid++)
        {
            best = this[frame, ellipsoid] > this[frame, best] ? ellipsoid : best;
        }

        return best;
    }

    /// <summary>Copies the scores to a row for each frame, where each ellipsoid has the given column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(Matrix rows, ReadOnlySpan<int> columns)
    {
        for (int block = 0; block < blocks.RowCount; block++)
        {
            for (int ellipsoid = 0; ellipsoid < columns.Length; ellipsoid++)
            {
                WriteColumn(blocks[block].Slice(ellipsoid * Panel.Width, Panel.Width), block, rows, columns[ellipsoid]);
            }
        }
    }

    /// <summary>Writes the classes' scores to a row for each frame, where each class has the given column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ComputeClassScores(Matrix rows, ReadOnlySpan<int> columns)
    {
        for (int block = 0; block < blocks.RowCount; block++)
        {
            for (int @class = 0; @class < ClassCount; @class++)
            {
                Span<float> mixture = blocks[block].Slice(@class * ComponentsPerClass * Panel.Width, ComponentsPerClass * Panel.Width);
                if (ComponentsPerClass == 1)
                {
                    WriteColumn(mixture, block, rows, columns[@class]);
                    mixture.Fill(1);
                }
                else
                {
                    LogDomain.SoftMaxColumns(mixture, Ones, sums);
                    WriteColumn(sums, block, rows, columns[@class]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteColumn(ReadOnlySpan<float> values, int block, Matrix rows, int column)
    {
        int first = block * Panel.Width, count = Math.Min(Panel.Width, FrameCount - first), stride = rows.ColumnCount;
        Span<float> target = rows.RowRange(first, count);
        for (int i = 0; i < count; i++)
        {
            target[(i * stride) + column] = values[i];
        }
    }
}
