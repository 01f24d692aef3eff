using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Evaluates many machines on a block of vectors. The store is taken a chunk at a time: its distances are found once, its kernel
/// values once for each γ, and all machines add their share of them while they are in the nearest cache. Immutable.
/// </summary>
internal sealed class BatchDecisionPlan
{
    // Whole tiles of the matrix kernel, within the columns of a sparse matrix.
    private const int ChunkRows = 252;

    private readonly SupportVectorStore store;
    private readonly float[] biases;
    private readonly (float Gamma, SparseMatrix Weights)[][] chunks;

    /// <summary>The decision of a machine that is not wanted is its bias.</summary>
    public BatchDecisionPlan(SupportVectorStore store, Func<int, bool> isMachineNeeded)
    {
        (this.store, chunks) = (store, new (float, SparseMatrix)[(store.Points.Count + ChunkRows - 1) / ChunkRows][]);
        biases = [.. store.Machines.SelectMany(machine => Enumerable.Repeat(machine.Bias, Panel.Width))];
        int[][] byGamma =
        [
            .. Enumerable.Range(0, store.Machines.Length).Where(isMachineNeeded)
                .GroupBy(i => store.Machines[i].Gamma, (_, all) => all.ToArray()),
        ];
        (var taken, var entries) = (new int[store.Machines.Length], new StructList<(int, int, float)>());
        for (int chunk = 0; chunk < chunks.Length; chunk++)
        {
            List<(float, SparseMatrix)> parts = [];
            foreach (int[] machines in byGamma)
            {
                CollectChunkWeights(machines, chunk * ChunkRows, taken, entries);
                if (entries.Count > 0)
                {
                    parts.Add((store.Machines[machines[0]].Gamma, new SparseMatrix(entries.Span)));
                }
            }

            chunks[chunk] = [.. parts];
        }
    }

    /// <summary>Makes the work buffers for one thread.</summary>
    public Evaluator CreateEvaluator() => new(this);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CollectChunkWeights(int[] machines, int first, int[] taken, StructList<(int, int, float)> entries)
    {
        entries.Clear();
        foreach (int index in machines)
        {
            (int[] vectors, float[] weights) = (store.Machines[index].SupportVectors, store.Machines[index].Coefficients);
            for (ref int at = ref taken[index]; at < vectors.Length && vectors[at] < first + ChunkRows; at++)
            {
                entries.Add((index, vectors[at] - first, weights[at]));
            }
        }
    }

    internal sealed class Evaluator(BatchDecisionPlan plan)
    {
        private readonly KernelPoints points = plan.store.Points;
        private readonly float[] row = new float[plan.store.Points.Rows.ColumnCount];
        private readonly Panel columns = new(plan.store.Points.Rows.ColumnCount), decisions = new(plan.store.Machines.Length);
        private readonly Panel products = new(ChunkRows), values = new(ChunkRows);

        /// <summary>A row for each machine and a column for each of up to <see cref="Panel.Width"/> vectors.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Panel DecisionValues(MatrixView vectors)
        {
            for (int column = 0; column < vectors.RowCount; column++)
            {
                points.ToRow(vectors[column], row);
                points.ToColumn(row, columns.Values[column..], Panel.Width);
            }

            plan.biases.CopyTo(decisions.Values);
            for (int chunk = 0, first = 0; chunk < plan.chunks.Length; chunk++, first += ChunkRows)
            {
                int count = Math.Min(ChunkRows, points.Count - first);
                MatrixProduct.Multiply(points.Rows.View.RowRange(first, count), columns.View(columns.RowCount), products.Values);
                Panel kernel = plan.chunks[chunk].Length > 1 ? values : products;
                foreach ((float gamma, SparseMatrix weights) in plan.chunks[chunk])
                {
                    points.ToKernelValues(products.RowRange(0, count), gamma, kernel.Values);
                    weights.MultiplyAdd(kernel, decisions);
                }
            }

            return decisions;
        }
    }
}
