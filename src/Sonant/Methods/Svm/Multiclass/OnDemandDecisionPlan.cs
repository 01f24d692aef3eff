using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// The SVMs of a store, arranged so that one SVM at a time can be evaluated on one vector, for a caller that needs few of them.
/// A vector's kernel values are still computed just once for each distinct γ, and shared by all SVMs. Immutable.
/// </summary>
internal sealed class OnDemandDecisionPlan
{
    /// <summary>
    /// The number of vectors that are loaded together, which is the number of rows in the matrix kernel's tile.
    /// </summary>
    public const int VectorsPerBatch = 6;

    private readonly SupportVectorStore store;
    private readonly KernelColumns supportColumns;
    private readonly float[] gammas;
    private readonly int[] gammaIndexOfSvm;

    public OnDemandDecisionPlan(SupportVectorStore store)
    {
        this.store = store;
        supportColumns = new KernelColumns(store.Points, new Workers(1));
        supportColumns.Load([.. Enumerable.Range(0, store.Points.Count)]);
        gammas = [.. store.Svms.Select(svm => svm.Gamma).Distinct()];
        gammaIndexOfSvm = Array.ConvertAll(store.Svms, svm => Array.IndexOf(gammas, svm.Gamma));
    }

    public Evaluator CreateEvaluator() => new(this);

    /// <summary>Runs the plan, with the work buffers of one thread.</summary>
    internal sealed class Evaluator(OnDemandDecisionPlan plan)
    {
        private const int StripWidth = KernelColumns.StripWidth;

        private readonly KernelPoints points = plan.store.Points;
        private readonly Matrix inputRows = new(VectorsPerBatch, plan.store.Points.Rows.ColumnCount);
        private readonly Panel products = new(VectorsPerBatch * StripWidth / Panel.Width);

        // A row for each loaded vector and, within that, each γ; a column for each support vector.
        private readonly Matrix kernelValues = new(VectorsPerBatch * plan.gammas.Length, plan.supportColumns.PaddedColumnCount);

        /// <summary>Computes the kernel values of up to <see cref="VectorsPerBatch"/> vectors with all support vectors.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Load(MatrixView vectors)
        {
            for (int vector = 0; vector < vectors.RowCount; vector++)
            {
                points.ToRow(vectors[vector], inputRows[vector]);
            }

            MatrixView loadedRows = inputRows.View.RowRange(0, vectors.RowCount);
            for (int first = 0; first < kernelValues.ColumnCount; first += StripWidth)
            {
                plan.supportColumns.MultiplyStrip(loadedRows, first / StripWidth, products.Values);
                for (int vector = 0; vector < vectors.RowCount; vector++)
                {
                    Span<float> vectorProducts = products.Values.Slice(vector * StripWidth, StripWidth);
                    for (int gammaIndex = 0; gammaIndex < plan.gammas.Length; gammaIndex++)
                    {
                        points.ToKernelValues(vectorProducts, plan.gammas[gammaIndex], KernelRow(vector, gammaIndex)[first..]);
                    }
                }
            }
        }

        /// <summary>Returns the natural log-odds against an SVM's positive class, for one of the loaded vectors.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public float LogOddsAgainst(int svmIndex, int vector)
        {
            // Bounds checks are skipped: support vector indices are valid by construction, or were checked on reading the file.
            BinarySvm svm = plan.store.Svms[svmIndex];
            ref float kernel = ref MemoryMarshal.GetReference(KernelRow(vector, plan.gammaIndexOfSvm[svmIndex]));
            ReadOnlySpan<int> indices = svm.SupportVectors;
            ReadOnlySpan<float> coefficients = svm.Coefficients;

            // Four partial sums let the additions overlap.
            float sum0 = svm.Bias, sum1 = 0, sum2 = 0, sum3 = 0;
            while (indices.Length >= 4 && coefficients.Length >= 4)
            {
                sum0 += coefficients[0] * Unsafe.Add(ref kernel, indices[0]);
                sum1 += coefficients[1] * Unsafe.Add(ref kernel, indices[1]);
                sum2 += coefficients[2] * Unsafe.Add(ref kernel, indices[2]);
                sum3 += coefficients[3] * Unsafe.Add(ref kernel, indices[3]);
                indices = indices[4..];
                coefficients = coefficients[4..];
            }

            for (int i = 0; i < indices.Length; i++)
            {
                sum0 += coefficients[i] * Unsafe.Add(ref kernel, indices[i]);
            }

            return svm.Sigmoid.LogOddsAgainst(sum0 + sum1 + sum2 + sum3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Span<float> KernelRow(int vector, int gammaIndex) => kernelValues[(vector * plan.gammas.Length) + gammaIndex];
    }
}
