using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// The SVMs of a store, arranged so that all their decision values on a block of vectors are matrix products. Immutable.
/// </summary>
/// <remarks>
/// The support vectors are processed a chunk at a time. A chunk's distances to the block are computed once, and its kernel values
/// once for each distinct γ. A sparse matrix of coefficients then adds those values to every SVM's decision while they are still
/// in the L1 cache. <see cref="OnDemandDecisionPlan"/> is the alternative for a caller that needs few of the SVMs.
/// </remarks>
internal sealed class BatchDecisionPlan
{
    // The support vectors in a chunk: a whole number of the matrix kernel's tiles, within a SparseMatrix's limit on columns.
    private const int ChunkRows = 252;

    private readonly SupportVectorStore store;

    // The initial decision panel, in which each SVM's row is filled with its bias.
    private readonly float[] biases;

    // By chunk and then by γ. A matrix has a row for each SVM and a column for each support vector of the chunk.
    private readonly (float Gamma, SparseMatrix Coefficients)[][] chunks;

    /// <summary>An SVM that is not needed costs nothing to evaluate, and its decision value is just its bias.</summary>
    public BatchDecisionPlan(SupportVectorStore store, Func<int, bool> isSvmNeeded)
    {
        this.store = store;
        BinarySvm[] svms = store.Svms;
        biases = [.. svms.SelectMany(svm => Enumerable.Repeat(svm.Bias, Panel.Width))];
        chunks = new (float, SparseMatrix)[(store.Points.Count + ChunkRows - 1) / ChunkRows][];

        IEnumerable<int> neededSvms = Enumerable.Range(0, svms.Length).Where(isSvmNeeded);
        int[][] svmsByGamma = [.. neededSvms.GroupBy(svm => svms[svm].Gamma).Select(group => group.ToArray())];
        var cursors = new int[svms.Length];
        var entries = new StructList<(int Row, int Column, float Value)>();
        for (int chunk = 0; chunk < chunks.Length; chunk++)
        {
            List<(float, SparseMatrix)> matrices = [];
            foreach (int[] group in svmsByGamma)
            {
                CollectChunkCoefficients(group, chunk * ChunkRows, cursors, entries);
                if (entries.Count > 0)
                {
                    matrices.Add((svms[group[0]].Gamma, new SparseMatrix(entries.Span)));
                }
            }

            chunks[chunk] = [.. matrices];
        }
    }

    public Evaluator CreateEvaluator() => new(this);

    // An SVM's support vectors are sorted, so its cursor carries on from where the previous chunk ended.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CollectChunkCoefficients(
        int[] svms, int chunkStart, int[] cursors, StructList<(int Row, int Column, float Value)> entries)
    {
        entries.Clear();
        foreach (int svm in svms)
        {
            int[] supportVectors = store.Svms[svm].SupportVectors;
            float[] coefficients = store.Svms[svm].Coefficients;
            ref int cursor = ref cursors[svm];
            while (cursor < supportVectors.Length && supportVectors[cursor] < chunkStart + ChunkRows)
            {
                entries.Add((svm, supportVectors[cursor] - chunkStart, coefficients[cursor]));
                cursor++;
            }
        }
    }

    /// <summary>Runs the plan, with the work buffers of one thread.</summary>
    internal sealed class Evaluator(BatchDecisionPlan plan)
    {
        private readonly KernelPoints points = plan.store.Points;
        private readonly float[] inputRow = new float[plan.store.Points.Rows.ColumnCount];
        private readonly Panel inputColumns = new(plan.store.Points.Rows.ColumnCount);
        private readonly Panel decisions = new(plan.store.Svms.Length);
        private readonly Panel products = new(ChunkRows);
        private readonly Panel kernelBuffer = new(ChunkRows);

        /// <summary>
        /// Evaluates up to <see cref="Panel.Width"/> vectors. The result has a row for each SVM and a column for each vector, and
        /// is valid until the next call.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Panel DecisionValues(MatrixView vectors)
        {
            for (int column = 0; column < vectors.RowCount; column++)
            {
                points.ToRow(vectors[column], inputRow);
                points.ToColumn(inputRow, inputColumns.Values[column..], Panel.Width);
            }

            plan.biases.CopyTo(decisions.Values);
            for (int chunk = 0; chunk < plan.chunks.Length; chunk++)
            {
                int first = chunk * ChunkRows;
                int count = Math.Min(ChunkRows, points.Count - first);
                MatrixView supportVectors = points.Rows.View.RowRange(first, count);
                MatrixProduct.Multiply(supportVectors, inputColumns.View(inputColumns.RowCount), products.Values);

                // With a single γ the products are needed only once, so the kernel values overwrite them.
                Panel kernelValues = plan.chunks[chunk].Length > 1 ? kernelBuffer : products;
                foreach ((float gamma, SparseMatrix coefficients) in plan.chunks[chunk])
                {
                    points.ToKernelValues(products.RowRange(0, count), gamma, kernelValues.Values);
                    coefficients.MultiplyAdd(kernelValues, decisions);
                }
            }

            return decisions;
        }
    }
}
