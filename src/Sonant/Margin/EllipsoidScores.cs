using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>Every ellipsoid's score of every frame in a stretch. Not thread-safe.</summary>
internal sealed class EllipsoidScores(Ellipsoids ellipsoids)
{
    private static readonly float[] Ones = [.. Enumerable.Repeat(1f, Panel.Width)];

    private readonly MixtureBlockScorer scorer = new(ellipsoids);
    private readonly Matrix blocks = new(0, 0);
    private readonly float[] sums = new float[Panel.Width];

    public int Frames { get; private set; }

    public int Components { get; } = ellipsoids.LargestMixture;

    public int Classes { get; } = ellipsoids.StateCount;

    /// <summary>A score; after <see cref="Mix"/>, the ellipsoid's share in its class.</summary>
    public float this[int frame, int ellipsoid] =>
        blocks[(int)((uint)frame / Panel.Width), (ellipsoid * Panel.Width) + (frame & (Panel.Width - 1))];

    public void Load(MatrixView frames)
    {
        Frames = frames.Rows;
        blocks.Reshape(Panel.Padded(Frames) / Panel.Width, ellipsoids.Count * Panel.Width);
        for (int block = 0; block < blocks.Rows; block++)
        {
            scorer.Load(frames.RowRange(block * Panel.Width, Math.Min(Panel.Width, Frames - (block * Panel.Width))));
            scorer.ScoreComponents(blocks[block]);
        }
    }

    /// <summary>The best ellipsoid of a class, the first of equals.</summary>
    public int BestOf(int frame, int @class)
    {
        int best = @class * Components;
        for (int ellipsoid = best + 1; ellipsoid < (@class + 1) * Components; ellipsoid++)
        {
            best = this[frame, ellipsoid] > this[frame, best] ? ellipsoid : best;
        }

        return best;
    }

    /// <summary>Copies the scores to a row for each frame, where each ellipsoid has the given column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(Matrix rows, ReadOnlySpan<int> columns)
    {
        for (int block = 0; block < blocks.Rows; block++)
        {
            for (int ellipsoid = 0; ellipsoid < columns.Length; ellipsoid++)
            {
                Spread(blocks[block].Slice(ellipsoid * Panel.Width, Panel.Width), block, rows, columns[ellipsoid]);
            }
        }
    }

    /// <summary>Writes the classes' scores to a row for each frame, where each class has the given column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mix(Matrix rows, ReadOnlySpan<int> columns)
    {
        for (int block = 0; block < blocks.Rows; block++)
        {
            for (int @class = 0; @class < Classes; @class++)
            {
                Span<float> mixture = blocks[block].Slice(@class * Components * Panel.Width, Components * Panel.Width);
                if (Components == 1)
                {
                    Spread(mixture, block, rows, columns[@class]);
                    mixture.Fill(1);
                }
                else
                {
                    LogDomain.SoftMaxColumns(mixture, Ones, sums);
                    Spread(sums, block, rows, columns[@class]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Spread(ReadOnlySpan<float> values, int block, Matrix rows, int column)
    {
        int first = block * Panel.Width, count = Math.Min(Panel.Width, Frames - first), stride = rows.Columns;
        Span<float> target = rows.RowRange(first, count);
        for (int i = 0; i < count; i++)
        {
            target[(i * stride) + column] = values[i];
        }
    }
}
