using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Evaluates many machines on a block of vectors. The store is taken a chunk at a time: its distances are found once, its kernel
/// values once for each γ, and all machines add their share of them while they are in the nearest cache. Immutable.
/// </summary>
internal sealed class DenseDecisions
{
    // Whole tiles of the matrix kernel, within the columns of a sparse matrix.
    private const int ChunkRows = 252;

    private readonly SupportStore store;
    private readonly float[] biases;
    private readonly (float Gamma, SparseMatrix Weights)[][] chunks;

    /// <summary>The decision of a machine that is not wanted is its bias.</summary>
    public DenseDecisions(SupportStore store, Func<int, bool> wants)
    {
        (this.store, chunks) = (store, new (float, SparseMatrix)[(store.Points.Count + ChunkRows - 1) / ChunkRows][]);
        biases = [.. store.Machines.SelectMany(machine => Enumerable.Repeat(machine.Bias, Panel.Width))];
        int[][] byGamma =
        [
            .. Enumerable.Range(0, store.Machines.Length).Where(wants)
                .GroupBy(i => store.Machines[i].Gamma, (_, all) => all.ToArray()),
        ];
        (var taken, var entries) = (new int[store.Machines.Length], new Growable<(int, int, float)>());
        for (int chunk = 0; chunk < chunks.Length; chunk++)
        {
            List<(float, SparseMatrix)> parts = [];
            foreach (int[] machines in byGamma)
            {
                TakeEntries(machines, chunk * ChunkRows, taken, entries);
                if (entries.Count > 0)
                {
                    parts.Add((store.Machines[machines[0]].Gamma, new SparseMatrix(entries.Span)));
                }
            }

            chunks[chunk] = [.. parts];
        }
    }

    /// <summary>Makes the work buffers for one thread.</summary>
    public Block CreateBlock() => new(this);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeEntries(int[] machines, int first, int[] taken, Growable<(int, int, float)> entries)
    {
        entries.Clear();
        foreach (int index in machines)
        {
            (int[] vectors, float[] weights) = (store.Machines[index].Vectors, store.Machines[index].Weights);
            for (ref int at = ref taken[index]; at < vectors.Length && vectors[at] < first + ChunkRows; at++)
            {
                entries.Add((index, vectors[at] - first, weights[at]));
            }
        }
    }

    internal sealed class Block(DenseDecisions plan)
    {
        private readonly Points points = plan.store.Points;
        private readonly float[] row = new float[plan.store.Points.Rows.Columns];
        private readonly Panel columns = new(plan.store.Points.Rows.Columns), decisions = new(plan.store.Machines.Length);
        private readonly Panel products = new(ChunkRows), values = new(ChunkRows);

        /// <summary>A row for each machine and a column for each of up to <see cref="Panel.Width"/> vectors.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Panel Decide(MatrixView vectors)
        {
            for (int column = 0; column < vectors.Rows; column++)
            {
                points.Extend(vectors[column], row);
                points.ToColumn(row, columns.Values[column..], Panel.Width);
            }

            plan.biases.CopyTo(decisions.Values);
            for (int chunk = 0, first = 0; chunk < plan.chunks.Length; chunk++, first += ChunkRows)
            {
                int count = Math.Min(ChunkRows, points.Count - first);
                MatrixProduct.Multiply(points.Rows.View.RowRange(first, count), columns.View(columns.Rows), products.Values);
                Panel kernel = plan.chunks[chunk].Length > 1 ? values : products;
                foreach ((float gamma, SparseMatrix weights) in plan.chunks[chunk])
                {
                    points.ToKernel(products.RowRange(0, count), gamma, kernel.Values);
                    weights.MultiplyAdd(kernel, decisions);
                }
            }

            return decisions;
        }
    }
}
