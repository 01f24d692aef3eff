using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Evaluates machines one at a time on one vector at a time, for a caller that needs few of them. Kernel values are still found
/// once for a vector and each γ. Immutable.
/// </summary>
internal sealed class OnDemandDecisionPlan
{
    /// <summary>The matrix kernel takes so many rows at once.</summary>
    public const int VectorsPerBatch = 6;

    private readonly SupportVectorStore store;
    private readonly KernelColumns columns;
    private readonly float[] gammas;
    private readonly int[] gammaIndexOf;

    public OnDemandDecisionPlan(SupportVectorStore store)
    {
        (this.store, columns) = (store, new KernelColumns(store.Points, new Workers(1)));
        columns.Load([.. Enumerable.Range(0, store.Points.Count)]);
        gammas = [.. store.Machines.Select(machine => machine.Gamma).Distinct()];
        gammaIndexOf = Array.ConvertAll(store.Machines, machine => Array.IndexOf(gammas, machine.Gamma));
    }

    /// <summary>Makes the work buffers for one thread.</summary>
    public Evaluator CreateEvaluator() => new(this);

    internal sealed class Evaluator(OnDemandDecisionPlan plan)
    {
        private const int StripWidth = KernelColumns.StripWidth;

        private readonly KernelPoints points = plan.store.Points;
        private readonly Matrix rows = new(VectorsPerBatch, plan.store.Points.Rows.ColumnCount);
        private readonly Matrix kernelValues = new(VectorsPerBatch * plan.gammas.Length, plan.columns.PaddedColumnCount);
        private readonly Panel products = new(VectorsPerBatch * StripWidth / Panel.Width);

        /// <summary>Finds the kernel values of up to <see cref="VectorsPerBatch"/> vectors.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Load(MatrixView vectors)
        {
            for (int row = 0; row < vectors.RowCount; row++)
            {
                points.ToRow(vectors[row], rows[row]);
            }

            for (int first = 0; first < kernelValues.ColumnCount; first += StripWidth)
            {
                plan.columns.MultiplyStrip(rows.View.RowRange(0, vectors.RowCount), first / StripWidth, products.Values);
                for (int row = 0; row < vectors.RowCount * plan.gammas.Length; row++)
                {
                    (int vector, int gamma) = Math.DivRem(row, plan.gammas.Length);
                    points.ToKernelValues(products.Values.Slice(vector * StripWidth, StripWidth), plan.gammas[gamma], kernelValues[row][first..]);
                }
            }
        }

        /// <summary>The log-odds against the machine's positive class, for one of the loaded vectors.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public float LogOddsAgainst(int machineIndex, int vector)
        {
            // A machine's vectors are rows of the store: they were made so, or checked when they were read.
            BinarySvm machine = plan.store.Machines[machineIndex];
            ref float kernel = ref MemoryMarshal.GetReference(kernelValues[(vector * plan.gammas.Length) + plan.gammaIndexOf[machineIndex]]);
            ReadOnlySpan<int> places = machine.SupportVectors;
            ReadOnlySpan<float> weights = machine.Coefficients;
            float first = machine.Bias, second = 0, third = 0, fourth = 0;
            for (; places.Length >= 4 && weights.Length >= 4; places = places[4..], weights = weights[4..])
            {
                first += weights[0] * Unsafe.Add(ref kernel, places[0]);
                second += weights[1] * Unsafe.Add(ref kernel, places[1]);
                third += weights[2] * Unsafe.Add(ref kernel, places[2]);
                fourth += weights[3] * Unsafe.Add(ref kernel, places[3]);
            }

            for (int i = 0; i < places.Length; i++)
            {
                first += weights[i] * Unsafe.Add(ref kernel, places[i]);
            }

            return machine.Sigmoid.LogOddsAgainst(first + second + third + fourth);
        }
    }
}
