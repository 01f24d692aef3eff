using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Some points as the right operand of the matrix kernel, in strips that fit the nearest cache. Gives their kernel values with
/// other points. Not thread-safe, apart from <see cref="MultiplyStrip"/>.
/// </summary>
/// <param name="points">Those that rows and columns are chosen from.</param>
/// <param name="workers">Share the strips of a large computation.</param>
internal sealed class KernelColumns(KernelPoints points, Workers workers)
{
    public const int StripWidth = 128;

    private const int RowsPerBatch = 24;
    private const long MinParallelValues = 2_000_000;

    private readonly Matrix strips = new(0, 0), decisions = new(0, 0);
    private readonly BufferPool<Panel> buffers = new(() => new Panel((RowsPerBatch + 1) * StripWidth / Panel.Width));

    /// <summary>The number of columns, rounded up to whole strips. The values of the spare ones mean nothing.</summary>
    public int PaddedColumnCount => strips.RowCount * StripWidth;

    public static int PaddedCount(int count) => (count + StripWidth - 1) / StripWidth * StripWidth;

    public void Load(ReadOnlySpan<int> pointIndices)
    {
        strips.Reshape(PaddedCount(pointIndices.Length) / StripWidth, points.Rows.ColumnCount * StripWidth);
        strips.Values[(pointIndices.Length / StripWidth * strips.ColumnCount)..].Clear();
        for (int i = 0; i < pointIndices.Length; i++)
        {
            points.ToColumn(points.Rows[pointIndices[i]], strips[i / StripWidth][(i % StripWidth)..], StripWidth);
        }
    }

    /// <summary>The products of any rows with one strip.</summary>
    public void MultiplyStrip(MatrixView rows, int strip, Span<float> products) =>
        MatrixProduct.Multiply(rows, StripOf(strip), products);

    /// <summary>
    /// Writes the kernel values of each of <paramref name="rows"/> to its slot, a row of <paramref name="values"/>.
    /// </summary>
    public void ComputeKernelRows(ReadOnlyMemory<int> rows, float gamma, Matrix values, ReadOnlyMemory<int> slots) =>
        Run(new Job(rows, gamma, values, slots, default));

    /// <summary>Adds to the one row of <paramref name="sums"/> the weighted kernel values of <paramref name="rows"/>.</summary>
    public void AddWeightedRows(ReadOnlyMemory<int> rows, ReadOnlyMemory<float> weights, float gamma, Matrix sums) =>
        Run(new Job(rows, gamma, sums, default, weights));

    /// <summary>Loads these points, and gives the machine's decision on each. It is good until the next call.</summary>
    public Span<float> DecisionValues(BinarySvm machine, ReadOnlySpan<int> pointIndices)
    {
        Load(pointIndices);
        decisions.Reshape(1, PaddedColumnCount).Values.Fill(machine.Bias);
        AddWeightedRows(machine.SupportVectors, machine.Coefficients, machine.Gamma, decisions);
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
            Run(job, 0, strips.RowCount);
        }
    }

    private void RunInParallel(Job job) => workers.ForEach(
        workers.ThreadCount, part => Run(job, strips.RowCount * part / workers.ThreadCount, strips.RowCount * (part + 1) / workers.ThreadCount));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(in Job job, int firstStrip, int endStrip)
    {
        Panel buffer = buffers.Rent();
        Span<float> sums = buffer.Values[^StripWidth..];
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
                    Span<float> target = job.Result.Values.Slice(strip * StripWidth, StripWidth);
                    points.ToKernelValues(products, job.Gamma, products);
                    MatrixProduct.Multiply(
                        new MatrixView(job.Weights.Span[first..], 1, count, count), new(products, count, StripWidth, StripWidth), sums);
                    TensorPrimitives.Add(target, sums, target);
                }
            }
        }

        buffers.Return(buffer);
    }

    private readonly record struct Job(
        ReadOnlyMemory<int> Rows, float Gamma, Matrix Result, ReadOnlyMemory<int> Slots, ReadOnlyMemory<float> Weights);
}
