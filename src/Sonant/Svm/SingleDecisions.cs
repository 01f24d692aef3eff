using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Evaluates machines one at a time on one vector at a time, for a caller that needs few of them. Kernel values are still found
/// once for a vector and each γ. Immutable.
/// </summary>
internal sealed class SingleDecisions
{
    /// <summary>The matrix kernel takes so many rows at once.</summary>
    public const int Batch = 6;

    private readonly SupportStore store;
    private readonly KernelColumns columns;
    private readonly float[] gammas;
    private readonly int[] gammaOf;

    public SingleDecisions(SupportStore store)
    {
        (this.store, columns) = (store, new KernelColumns(store.Points, new Workers(1)));
        columns.Load([.. Enumerable.Range(0, store.Points.Count)]);
        gammas = [.. store.Machines.Select(machine => machine.Gamma).Distinct()];
        gammaOf = Array.ConvertAll(store.Machines, machine => Array.IndexOf(gammas, machine.Gamma));
    }

    /// <summary>Makes the work buffers for one thread.</summary>
    public Block CreateBlock() => new(this);

    internal sealed class Block(SingleDecisions plan)
    {
        private const int Strip = KernelColumns.Strip;

        private readonly Points points = plan.store.Points;
        private readonly Matrix rows = new(Batch, plan.store.Points.Rows.Columns);
        private readonly Matrix values = new(Batch * plan.gammas.Length, plan.columns.Padded);
        private readonly Panel products = new(Batch * Strip / Panel.Width);

        /// <summary>Finds the kernel values of up to <see cref="Batch"/> vectors.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Load(MatrixView vectors)
        {
            for (int row = 0; row < vectors.Rows; row++)
            {
                points.Extend(vectors[row], rows[row]);
            }

            for (int first = 0; first < values.Columns; first += Strip)
            {
                plan.columns.Products(rows.View.RowRange(0, vectors.Rows), first / Strip, products.Values);
                for (int row = 0; row < vectors.Rows * plan.gammas.Length; row++)
                {
                    (int vector, int gamma) = Math.DivRem(row, plan.gammas.Length);
                    points.ToKernel(products.Values.Slice(vector * Strip, Strip), plan.gammas[gamma], values[row][first..]);
                }
            }
        }

        /// <summary>The log-odds against the machine's positive class, for one of the loaded vectors.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public float Against(int index, int vector)
        {
            // A machine's vectors are rows of the store: they were made so, or checked when they were read.
            Machine machine = plan.store.Machines[index];
            ref float kernel = ref MemoryMarshal.GetReference(values[(vector * plan.gammas.Length) + plan.gammaOf[index]]);
            ReadOnlySpan<int> places = machine.Vectors;
            ReadOnlySpan<float> weights = machine.Weights;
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

            return machine.Sigmoid.Against(first + second + third + fourth);
        }
    }
}
