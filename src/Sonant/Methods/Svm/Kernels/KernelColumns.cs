using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Computes rows of a kernel matrix as matrix products. The loaded points are the columns of that matrix, and are packed in
/// strips that fit the L1 cache. Not thread-safe, apart from <see cref="MultiplyStrip"/>.
/// </summary>
/// <param name="points">The points that all row and column indices refer to.</param>
/// <param name="workers">The threads among which the strips of a large computation are divided.</param>
internal sealed class KernelColumns(KernelPoints points, Workers workers)
{
    /// <summary>The number of points in a strip.</summary>
    public const int StripWidth = 128;

    private const int RowsPerBatch = 24;

    // A computation of fewer kernel values runs on the calling thread.
    private const long MinParallelValues = 2_000_000;

    // Each row holds one strip, as a row-major matrix with StripWidth columns.
    private readonly Matrix strips = new(0, 0);
    private readonly Matrix decisions = new(0, 0);

    // A buffer holds one batch of products, and then one more row for their weighted sum.
    private readonly BufferPool<Panel> buffers = new(() => new Panel((RowsPerBatch + 1) * StripWidth / Panel.Width));

    /// <summary>The number of loaded points, rounded up to whole strips. Results in the padding are meaningless.</summary>
    public int PaddedColumnCount => strips.RowCount * StripWidth;

    /// <summary>Rounds a number of points up to whole strips.</summary>
    public static int PaddedCount(int count) => (count + StripWidth - 1) / StripWidth * StripWidth;

    /// <summary>Makes the given points the columns.</summary>
    public void Load(ReadOnlySpan<int> pointIndices)
    {
        strips.Reshape(PaddedCount(pointIndices.Length) / StripWidth, points.Rows.ColumnCount * StripWidth);
        int fullStrips = pointIndices.Length / StripWidth;
        strips.Values[(fullStrips * strips.ColumnCount)..].Clear();
        for (int i = 0; i < pointIndices.Length; i++)
        {
            points.ToColumn(points.Rows[pointIndices[i]], strips[i / StripWidth][(i % StripWidth)..], StripWidth);
        }
    }

    /// <summary>Multiplies rows that were made by <see cref="KernelPoints.ToRow"/> by one strip.</summary>
    public void MultiplyStrip(MatrixView rows, int strip, Span<float> products) =>
        MatrixProduct.Multiply(rows, StripOf(strip), products);

    /// <summary>Writes the kernel values of the point <c>rows[i]</c> to row <c>slots[i]</c> of the values.</summary>
    public void ComputeKernelRows(ReadOnlyMemory<int> rows, float gamma, Matrix values, ReadOnlyMemory<int> slots) =>
        Run(new Job(rows, gamma, values, slots, Weights: default));

    /// <summary>Adds the weighted kernel values of the given points to the single row of <paramref name="sums"/>.</summary>
    public void AddWeightedRows(ReadOnlyMemory<int> rows, ReadOnlyMemory<float> weights, float gamma, Matrix sums) =>
        Run(new Job(rows, gamma, sums, Slots: default, weights));

    /// <summary>Loads the given points, and returns the SVM's decision value on each, valid until the next call.</summary>
    public Span<float> DecisionValues(BinarySvm svm, ReadOnlySpan<int> pointIndices)
    {
        Load(pointIndices);
        decisions.Reshape(1, PaddedColumnCount).Values.Fill(svm.Bias);
        AddWeightedRows(svm.SupportVectors, svm.Coefficients, svm.Gamma, decisions);
        return decisions.Values[..pointIndices.Length];
    }

    private MatrixView StripOf(int strip) => new(strips[strip], points.Rows.ColumnCount, StripWidth, StripWidth);

    private void Run(in Job job)
    {
        if (workers.ThreadCount > 1 && (long)job.Rows.Length * PaddedColumnCount >= MinParallelValues)
        {
            RunInParallel(job);
        }
        else if (!job.Rows.IsEmpty)
        {
            RunStrips(job, 0, strips.RowCount);
        }
    }

    private void RunInParallel(Job job)
    {
        int parts = workers.ThreadCount;
        workers.ForEach(parts, part => RunStrips(job, strips.RowCount * part / parts, strips.RowCount * (part + 1) / parts));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunStrips(in Job job, int firstStrip, int endStrip)
    {
        Panel buffer = buffers.Rent();
        Span<float> batchSum = buffer.Values[^StripWidth..];
        for (int strip = firstStrip; strip < endStrip; strip++)
        {
            for (int first = 0; first < job.Rows.Length; first += RowsPerBatch)
            {
                int count = Math.Min(RowsPerBatch, job.Rows.Length - first);
                Span<float> products = buffer.Values[..(count * StripWidth)];
                MatrixProduct.Multiply(points.Rows.View, job.Rows.Span.Slice(first, count), StripOf(strip), products);
                if (job.Weights.IsEmpty)
                {
                    for (int i = 0; i < count; i++)
                    {
                        Span<float> target = job.Result[job.Slots.Span[first + i]].Slice(strip * StripWidth, StripWidth);
                        points.ToKernelValues(products.Slice(i * StripWidth, StripWidth), job.Gamma, target);
                    }
                }
                else
                {
                    points.ToKernelValues(products, job.Gamma, products);
                    var weightRow = new MatrixView(job.Weights.Span[first..], 1, count, count);
                    var kernelRows = new MatrixView(products, count, StripWidth, StripWidth);
                    MatrixProduct.Multiply(weightRow, kernelRows, batchSum);

                    Span<float> target = job.Result.Values.Slice(strip * StripWidth, StripWidth);
                    TensorPrimitives.Add(target, batchSum, target);
                }
            }
        }

        buffers.Return(buffer);
    }

    /// <summary>Kernel rows to compute. With weights they are summed into the result; without, each goes to its slot.</summary>
    private readonly record struct Job(
        ReadOnlyMemory<int> Rows, float Gamma, Matrix Result, ReadOnlyMemory<int> Slots, ReadOnlyMemory<float> Weights);
}
