using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Some points as the right operand of the matrix kernel, in strips that fit the nearest cache. Gives their kernel values with
/// other points. Not thread-safe, apart from <see cref="Products"/>.
/// </summary>
/// <param name="points">Those that rows and columns are chosen from.</param>
/// <param name="workers">Share the strips of a large computation.</param>
internal sealed class KernelColumns(Points points, Workers workers)
{
    public const int Strip = 128;

    private const int Batch = 24;
    private const long WorthThreads = 2_000_000;

    private readonly Matrix strips = new(0, 0), decisions = new(0, 0);
    private readonly Pool<Panel> buffers = new(() => new Panel((Batch + 1) * Strip / Panel.Width));

    /// <summary>The number of columns, rounded up to whole strips. The values of the spare ones mean nothing.</summary>
    public int Padded => strips.Rows * Strip;

    public static int PaddedCount(int count) => (count + Strip - 1) / Strip * Strip;

    public void Load(ReadOnlySpan<int> chosen)
    {
        strips.Reshape(PaddedCount(chosen.Length) / Strip, points.Rows.Columns * Strip);
        strips.Values[(chosen.Length / Strip * strips.Columns)..].Clear();
        for (int i = 0; i < chosen.Length; i++)
        {
            points.ToColumn(points.Rows[chosen[i]], strips[i / Strip][(i % Strip)..], Strip);
        }
    }

    /// <summary>The products of any rows with one strip.</summary>
    public void Products(MatrixView rows, int strip, Span<float> products) =>
        MatrixProduct.Multiply(rows, StripOf(strip), products);

    /// <summary>
    /// Writes the kernel values of each of <paramref name="rows"/> to its slot, a row of <paramref name="values"/>.
    /// </summary>
    public void Fill(ReadOnlyMemory<int> rows, float gamma, Matrix values, ReadOnlyMemory<int> slots) =>
        Run(new Job(rows, gamma, values, slots, default));

    /// <summary>Adds to the one row of <paramref name="sums"/> the weighted kernel values of <paramref name="rows"/>.</summary>
    public void AddWeighted(ReadOnlyMemory<int> rows, ReadOnlyMemory<float> weights, float gamma, Matrix sums) =>
        Run(new Job(rows, gamma, sums, default, weights));

    /// <summary>Loads these points, and gives the machine's decision on each. It is good until the next call.</summary>
    public Span<float> Decide(Machine machine, ReadOnlySpan<int> chosen)
    {
        Load(chosen);
        decisions.Reshape(1, Padded).Values.Fill(machine.Bias);
        AddWeighted(machine.Vectors, machine.Weights, machine.Gamma, decisions);
        return decisions.Values[..chosen.Length];
    }

    private MatrixView StripOf(int strip) => new(strips[strip], points.Rows.Columns, Strip, Strip);

    private void Run(in Job job)
    {
        if (workers.Threads > 1 && (long)job.Rows.Length * Padded >= WorthThreads)
        {
            Share(job);
        }
        else if (!job.Rows.IsEmpty)
        {
            Run(job, 0, strips.Rows);
        }
    }

    private void Share(Job job) => workers.ForEach(
        workers.Threads, part => Run(job, strips.Rows * part / workers.Threads, strips.Rows * (part + 1) / workers.Threads));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(in Job job, int firstStrip, int endStrip)
    {
        Panel buffer = buffers.Take();
        Span<float> sums = buffer.Values[^Strip..];
        for (int strip = firstStrip; strip < endStrip; strip++)
        {
            for (int first = 0; first < job.Rows.Length; first += Batch)
            {
                int count = Math.Min(Batch, job.Rows.Length - first);
                Span<float> products = buffer.Values[..(count * Strip)];
                MatrixProduct.Multiply(points.Rows.View, job.Rows.Span.Slice(first, count), StripOf(strip), products);
                if (job.Weights.IsEmpty)
                {
                    for (int i = 0; i < count; i++)
                    {
                        Span<float> target = job.Result[job.Slots.Span[first + i]].Slice(strip * Strip, Strip);
                        points.ToKernel(products.Slice(i * Strip, Strip), job.Gamma, target);
                    }
                }
                else
                {
                    Span<float> target = job.Result.Values.Slice(strip * Strip, Strip);
                    points.ToKernel(products, job.Gamma, products);
                    MatrixProduct.Multiply(
                        new MatrixView(job.Weights.Span[first..], 1, count, count), new(products, count, Strip, Strip), sums);
                    TensorPrimitives.Add(target, sums, target);
                }
            }
        }

        buffers.Return(buffer);
    }

    private readonly record struct Job(
        ReadOnlyMemory<int> Rows, float Gamma, Matrix Result, ReadOnlyMemory<int> Slots, ReadOnlyMemory<float> Weights);
}
