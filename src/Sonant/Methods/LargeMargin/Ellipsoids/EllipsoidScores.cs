using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>A reusable table of the score of every ellipsoid at every frame of a stretch of speech. Not thread-safe.</summary>
/// <remarks>
/// <see cref="Load"/> fills the table with log-domain scores. <see cref="ComputeClassScores"/> then overwrites them with
/// component posteriors, so a caller that needs the scores must read them first.
/// </remarks>
internal sealed class EllipsoidScores(Ellipsoids ellipsoids)
{
    private static readonly float[] UnitWeights = [.. Enumerable.Repeat(1f, Panel.Width)];

    private readonly MixtureBlockScorer scorer = new(ellipsoids);

    // One row for each block of Panel.Width frames. Within a row, each ellipsoid has Panel.Width consecutive values.
    private readonly Matrix blocks = new(0, 0);

    // One class's scores at the frames of one block.
    private readonly float[] blockClassScores = new float[Panel.Width];

    public int FrameCount { get; private set; }

    public int ComponentsPerClass { get; } = ellipsoids.MaxComponentsPerState;

    public int ClassCount { get; } = ellipsoids.StateCount;

    /// <summary>An ellipsoid's score or, after <see cref="ComputeClassScores"/>, its posterior within its class.</summary>
    public float this[int frame, int ellipsoid] =>
        blocks[(int)((uint)frame / Panel.Width), (ellipsoid * Panel.Width) + (frame & (Panel.Width - 1))];

    /// <summary>Scores the frames with every ellipsoid.</summary>
    public void Load(MatrixView frames)
    {
        FrameCount = frames.RowCount;
        blocks.Reshape(Panel.PaddedWidth(FrameCount) / Panel.Width, ellipsoids.Count * Panel.Width);
        for (int block = 0; block < blocks.RowCount; block++)
        {
            int firstFrame = block * Panel.Width;
            scorer.Load(frames.RowRange(firstFrame, Math.Min(Panel.Width, FrameCount - firstFrame)));
            scorer.ScoreComponents(blocks[block]);
        }
    }

    /// <summary>Returns the best-scoring ellipsoid of a class at a frame. A tie goes to the first.</summary>
    public int BestEllipsoidOf(int frame, int classId)
    {
        int first = classId * ComponentsPerClass;
        int best = first;
        for (int ellipsoid = first + 1; ellipsoid < first + ComponentsPerClass; ellipsoid++)
        {
            if (this[frame, ellipsoid] > this[frame, best])
            {
                best = ellipsoid;
            }
        }

        return best;
    }

    /// <summary>Copies the ellipsoids' scores to a matrix.</summary>
    /// <param name="rows">The destination, with one row for each frame.</param>
    /// <param name="columns">The column of each ellipsoid in the destination.</param>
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

    /// <summary>
    /// Writes each class's score, the log-sum of its ellipsoids' scores at the <see cref="Ellipsoids.MixtureScale"/>, to a
    /// matrix. The table is left holding each ellipsoid's posterior within its class.
    /// </summary>
    /// <param name="rows">The destination, with one row for each frame.</param>
    /// <param name="columns">The column of each class in the destination.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ComputeClassScores(Matrix rows, ReadOnlySpan<int> columns)
    {
        int valuesPerClass = ComponentsPerClass * Panel.Width;
        for (int block = 0; block < blocks.RowCount; block++)
        {
            for (int classId = 0; classId < ClassCount; classId++)
            {
                Span<float> mixture = blocks[block].Slice(classId * valuesPerClass, valuesPerClass);
                if (ComponentsPerClass == 1)
                {
                    WriteColumn(mixture, block, rows, columns[classId]);
                    mixture.Fill(1);
                }
                else
                {
                    TensorPrimitives.Multiply(mixture, ellipsoids.MixtureScale, mixture);
                    LogDomain.SoftMaxColumns(mixture, UnitWeights, blockClassScores);
                    TensorPrimitives.Multiply(blockClassScores, 1 / ellipsoids.MixtureScale, blockClassScores);
                    WriteColumn(blockClassScores, block, rows, columns[classId]);
                }
            }
        }
    }

    // Writes one block's values down a column of the destination.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteColumn(ReadOnlySpan<float> values, int block, Matrix rows, int column)
    {
        int firstFrame = block * Panel.Width;
        int frameCount = Math.Min(Panel.Width, FrameCount - firstFrame);
        int stride = rows.ColumnCount;
        Span<float> destination = rows.RowRange(firstFrame, frameCount);
        for (int i = 0; i < frameCount; i++)
        {
            destination[(i * stride) + column] = values[i];
        }
    }
}
