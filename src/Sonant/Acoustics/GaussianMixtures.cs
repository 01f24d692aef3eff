using Sonant.Numerics;

namespace Sonant.Acoustics;

/// <summary>A diagonal Gaussian and its share of a mixture.</summary>
internal sealed record Gaussian(float Weight, float[] Mean, float[] Variance);

/// <summary>A mixture of diagonal Gaussians for each state. Components are numbered across all states.</summary>
internal sealed class GaussianMixtures : IStateScorer
{
    private readonly int[] firstComponents;
    private readonly Gaussian[] components;

    public GaussianMixtures(IReadOnlyList<IReadOnlyList<Gaussian>> mixtures)
    {
        components = [.. mixtures.SelectMany(mixture => mixture)];
        firstComponents = new int[mixtures.Count + 1];
        for (int state = 0; state < mixtures.Count; state++)
        {
            firstComponents[state + 1] = firstComponents[state] + mixtures[state].Count;
        }

        LargestMixture = mixtures.Max(mixture => mixture.Count);
        Dimension = components[0].Mean.Length;
        Coefficients = new Matrix(components.Length, (2 * Dimension) + 1);
        for (int component = 0; component < components.Length; component++)
        {
            Expand(components[component], Coefficients[component]);
        }
    }

    public int StateCount => firstComponents.Length - 1;

    public int Dimension { get; }

    public int LargestMixture { get; }

    public IReadOnlyList<Gaussian> Components => components;

    /// <summary>A row for each component, whose product with [x, x², 1] is the log of its weighted density at x.</summary>
    public Matrix Coefficients { get; }

    public ArraySegment<Gaussian> this[int state] =>
        new(components, firstComponents[state], firstComponents[state + 1] - firstComponents[state]);

    public (int First, int Count) ComponentsOf(int state) =>
        (firstComponents[state], firstComponents[state + 1] - firstComponents[state]);

    public IBlockScorer CreateBlockScorer() => new GaussianBlockScorer(this);

    private static void Expand(Gaussian gaussian, Span<float> row)
    {
        int dimension = gaussian.Mean.Length;
        double constant = Math.Log(gaussian.Weight) - (0.5 * dimension * Math.Log(2 * Math.PI));
        for (int i = 0; i < dimension; i++)
        {
            double mean = gaussian.Mean[i], variance = gaussian.Variance[i];
            row[i] = (float)(mean / variance);
            row[dimension + i] = (float)(-0.5 / variance);
            constant -= 0.5 * (Math.Log(variance) + (mean * mean / variance));
        }

        row[^1] = (float)constant;
    }
}
