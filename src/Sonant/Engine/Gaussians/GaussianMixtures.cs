using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Gaussians;

/// <summary>A diagonal Gaussian and its share of a mixture.</summary>
internal sealed record Gaussian(float Weight, float[] Mean, float[] Variance);

/// <summary>A mixture of diagonal Gaussians for each state. Components are numbered across all states.</summary>
internal sealed class GaussianMixtures : IMixtureModel
{
    private readonly int[] firstComponents;
    private readonly Gaussian[] components;

    // A model may hold mixtures that a run never scores, and a short run spends most of its time in loading.
    private Matrix? coefficientMatrix;

    public GaussianMixtures(IReadOnlyList<IReadOnlyList<Gaussian>> mixtures)
    {
        components = [.. mixtures.SelectMany(mixture => mixture)];
        firstComponents = new int[mixtures.Count + 1];
        for (int state = 0; state < mixtures.Count; state++)
        {
            firstComponents[state + 1] = firstComponents[state] + mixtures[state].Count;
        }

        MaxComponentsPerState = mixtures.Max(mixture => mixture.Count);
        Dimension = components[0].Mean.Length;
    }

    public int StateCount => firstComponents.Length - 1;

    public int Dimension { get; }

    public int MaxComponentsPerState { get; }

    public IReadOnlyList<Gaussian> Components => components;

    /// <summary>A row for each component, whose product with [x, x², 1] is the log of its weighted density at x.</summary>
    public MatrixView Coefficients
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get => new(CoefficientMatrix.Values, components.Length, (2 * Dimension) + 1, Panel.PaddedWidth((2 * Dimension) + 1));
    }

    /// <summary>The same with zeros after each row, to serve as the kernel's right operand.</summary>
    public MatrixView PaddedCoefficients => CoefficientMatrix.View;

    private Matrix CoefficientMatrix => coefficientMatrix ?? PrecomputeCoefficients(new Workers(1));

    public ArraySegment<Gaussian> this[int state] =>
        new(components, firstComponents[state], firstComponents[state + 1] - firstComponents[state]);

    /// <summary>Works out the coefficients on all threads, before the first scorer would do so on one.</summary>
    public Matrix PrecomputeCoefficients(Workers workers)
    {
        const int Batch = 1024;
        lock (components)
        {
            if (coefficientMatrix is null)
            {
                int columns = Panel.PaddedWidth((2 * Dimension) + 1);
                var rows =
                    new Matrix(components.Length, columns, GC.AllocateUninitializedArray<float>(components.Length * columns));
                workers.ForEach((rows.RowCount + Batch - 1) / Batch, batch =>
                {
                    for (int i = batch * Batch; i < Math.Min(rows.RowCount, (batch + 1) * Batch); i++)
                    {
                        WriteCoefficients(components[i], rows[i]);
                    }
                });
                Volatile.Write(ref coefficientMatrix, rows);
            }

            return coefficientMatrix;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int First, int Count) ComponentsOf(int state) =>
        (firstComponents[state], firstComponents[state + 1] - firstComponents[state]);

    /// <summary>
    /// The same mixtures with each state's means moved by an affine transform, whose rows end in their offsets.
    /// </summary>
    public GaussianMixtures WithTransformedMeans(Func<int, Matrix> transformOfState)
    {
        static Gaussian Moved(Gaussian gaussian, Matrix transform)
        {
            var mean = new float[gaussian.Mean.Length];
            for (int i = 0; i < mean.Length; i++)
            {
                mean[i] = TensorPrimitives.Dot(transform[i][..^1], gaussian.Mean) + transform[i][^1];
            }

            return gaussian with { Mean = mean };
        }

        Gaussian[] Mixture(int state) => [.. this[state].Select(gaussian => Moved(gaussian, transformOfState(state)))];
        return new([.. Enumerable.Range(0, StateCount).Select(Mixture)]);
    }

    public IBlockScorer CreateBlockScorer() => new MixtureBlockScorer(this);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpandFrames(MatrixView frames, Panel terms)
    {
        terms.SetColumns(0, frames);
        Span<Vector<float>> rows = Simd.AsVectors(terms.RowRange(0, 2 * Dimension));
        for (int i = 0, half = rows.Length / 2; i < half; i++)
        {
            rows[half + i] = rows[i] * rows[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteCoefficients(Gaussian gaussian, Span<float> row)
    {
        int dimension = gaussian.Mean.Length;
        double constant = Math.Log(gaussian.Weight) - (0.5 * dimension * Math.Log(2 * Math.PI));
        double volume = 1;
        for (int i = 0; i < dimension; i++)
        {
            double mean = gaussian.Mean[i], variance = gaussian.Variance[i];
            row[i] = (float)(mean / variance);
            row[dimension + i] = (float)(-0.5 / variance);
            constant -= 0.5 * mean * mean / variance;

            // One logarithm serves many dimensions, but not so many that their product could overflow.
            volume *= variance;
            if (i % 16 == 15 || i == dimension - 1)
            {
                (constant, volume) = (constant - (0.5 * Math.Log(volume)), 1);
            }
        }

        row[(2 * dimension)..].Clear();
        row[2 * dimension] = (float)constant;
    }
}
