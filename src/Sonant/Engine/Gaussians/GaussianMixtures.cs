using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Gaussians;

/// <summary>A component of a mixture: a diagonal-covariance Gaussian and its mixture weight.</summary>
internal sealed record Gaussian(float Weight, float[] Mean, float[] Variance);

/// <summary>
/// A GMM acoustic model: a mixture of diagonal Gaussians for each tied state. Components are numbered across all states, state
/// by state.
/// </summary>
internal sealed class GaussianMixtures : IMixtureModel
{
    private const int ComponentsPerJob = 1024;

    // One logarithm serves the product of this many variances, which is too few for the product to overflow.
    private const int VariancesPerLogarithm = 16;

    private readonly Gaussian[] components;

    // Each state's first component, and then the number of components.
    private readonly int[] firstComponents;

    // Computed at first use: a model may hold mixtures that a run never scores, and a short run spends most of its time loading.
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

    /// <summary>
    /// A row [μ / σ², −½ / σ², constant] for each component, whose product with [x, x², 1] is the natural log of the component's
    /// weighted density at x.
    /// </summary>
    public MatrixView Coefficients
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get => new(CoefficientMatrix.Values, components.Length, TermCount, Panel.PaddedWidth(TermCount));
    }

    /// <summary><see cref="Coefficients"/> with zeros after each row, as the right operand of a matrix product needs.</summary>
    public MatrixView PaddedCoefficients => CoefficientMatrix.View;

    private int TermCount => (2 * Dimension) + 1;

    private Matrix CoefficientMatrix => coefficientMatrix ?? PrecomputeCoefficients(new Workers(1));

    /// <summary>The mixture of a tied state.</summary>
    public ArraySegment<Gaussian> this[int state] =>
        new(components, firstComponents[state], firstComponents[state + 1] - firstComponents[state]);

    /// <summary>Computes the coefficients on all threads, before the first scorer would do so on one.</summary>
    public Matrix PrecomputeCoefficients(Workers workers)
    {
        lock (components)
        {
            if (coefficientMatrix is null)
            {
                Volatile.Write(ref coefficientMatrix, ComputeCoefficients(workers));
            }

            return coefficientMatrix;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int First, int Count) ComponentsOf(int state) =>
        (firstComponents[state], firstComponents[state + 1] - firstComponents[state]);

    /// <summary>
    /// A copy in which each state's means have gone through an affine transform, whose last column is the offset.
    /// </summary>
    public GaussianMixtures WithTransformedMeans(Func<int, Matrix> transformOfState)
    {
        var mixtures = new Gaussian[StateCount][];
        for (int state = 0; state < mixtures.Length; state++)
        {
            Matrix transform = transformOfState(state);
            mixtures[state] = [.. this[state].Select(gaussian => TransformMean(gaussian, transform))];
        }

        return new GaussianMixtures(mixtures);
    }

    public IBlockScorer CreateBlockScorer() => new MixtureBlockScorer(this);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpandFrames(MatrixView frames, Panel terms)
    {
        // The first Dimension rows are x, and the next Dimension rows are x².
        terms.SetColumns(0, frames);
        Span<Vector<float>> vectors = Simd.AsVectors(terms.RowRange(0, 2 * Dimension));
        int half = vectors.Length / 2;
        for (int i = 0; i < half; i++)
        {
            vectors[half + i] = vectors[i] * vectors[i];
        }
    }

    private static Gaussian TransformMean(Gaussian gaussian, Matrix transform)
    {
        var mean = new float[gaussian.Mean.Length];
        for (int i = 0; i < mean.Length; i++)
        {
            mean[i] = TensorPrimitives.Dot(transform[i][..^1], gaussian.Mean) + transform[i][^1];
        }

        return gaussian with { Mean = mean };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteCoefficients(Gaussian gaussian, Span<float> row)
    {
        int dimension = gaussian.Mean.Length;
        double constant = Math.Log(gaussian.Weight) - (0.5 * dimension * Math.Log(2 * Math.PI));
        double varianceProduct = 1;
        for (int i = 0; i < dimension; i++)
        {
            double mean = gaussian.Mean[i];
            double variance = gaussian.Variance[i];
            row[i] = (float)(mean / variance);
            row[dimension + i] = (float)(-0.5 / variance);
            constant -= 0.5 * mean * mean / variance;

            varianceProduct *= variance;
            if ((i + 1) % VariancesPerLogarithm == 0 || i == dimension - 1)
            {
                constant -= 0.5 * Math.Log(varianceProduct);
                varianceProduct = 1;
            }
        }

        row[(2 * dimension)..].Clear();
        row[2 * dimension] = (float)constant;
    }

    private Matrix ComputeCoefficients(Workers workers)
    {
        int columnCount = Panel.PaddedWidth(TermCount);
        float[] values = GC.AllocateUninitializedArray<float>(components.Length * columnCount);
        var rows = new Matrix(components.Length, columnCount, values);
        int jobCount = (components.Length + ComponentsPerJob - 1) / ComponentsPerJob;
        workers.ForEach(jobCount, job =>
        {
            int end = Math.Min(components.Length, (job + 1) * ComponentsPerJob);
            for (int component = job * ComponentsPerJob; component < end; component++)
            {
                WriteCoefficients(components[component], rows[component]);
            }
        });
        return rows;
    }
}
