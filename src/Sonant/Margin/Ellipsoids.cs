using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Acoustics;
using Sonant.Numerics;
using Floats = System.Numerics.Vector<float>;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Margin;

/// <summary>
/// For each class, the same number of ellipsoids. One with the positive semidefinite matrix Φ scores x as −zᵀΦz, where
/// z = [x, 1], and a class's score is the log-sum of its ellipsoids' (Sha and Saul 2006, section 2).
/// </summary>
/// <param name="dimension">The length of x.</param>
/// <param name="components">The ellipsoids of a class.</param>
/// <param name="coefficients">A row for each ellipsoid, class by class, to multiply the lower triangle of z zᵀ.</param>
internal sealed class Ellipsoids(int dimension, int components, Matrix coefficients) : IMixtures
{
    public const int MostComponents = 8, MostDimensions = 200;

    // Far beyond any useful model, and far below where a score could overflow.
    private const float Largest = 1e9f;

    public int StateCount => coefficients.Rows / components;

    public int Dimension => dimension;

    public int LargestMixture => components;

    public int Count => coefficients.Rows;

    public MatrixView Coefficients => coefficients.View;

    /// <summary>For the solver that owns them. Others treat ellipsoids as immutable.</summary>
    public Matrix Rows => coefficients;

    public static Ellipsoids Blank(int dimension, int classes, int components) =>
        new(dimension, components, new Matrix(classes * components, Scatter.LengthFor(dimension)));

    /// <summary>False for NaN too.</summary>
    public static bool AreInRange(ReadOnlySpan<float> values) => Bounds.AreWithin(values, Largest);

    public (int First, int Count) ComponentsOf(int state) => (state * components, components);

    public IBlockScorer CreateBlockScorer() => new MixtureBlockScorer(this);

    public Ellipsoids Copy() => new(dimension, components, new Matrix(Count, coefficients.Columns, [.. coefficients.Values]));

    /// <summary>The symmetric matrix with the given lower triangle.</summary>
    public static Matrix<double> Unpacked(double[] triangle, int dimension) =>
        CreateMatrix.Dense(dimension + 1, dimension + 1, (i, j) => triangle[Scatter.IndexOf(Math.Max(i, j), Math.Min(i, j))]);

    public Matrix<double> MatrixOf(int ellipsoid) =>
        Unpacked([.. coefficients[ellipsoid]], dimension).MapIndexed((i, j, value) => value * (i == j ? -1 : -0.5));

    public void SetMatrix(int ellipsoid, Matrix<double> matrix)
    {
        for (int i = 0; i <= dimension; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                coefficients[ellipsoid, Scatter.IndexOf(i, j)] = (float)(matrix[i, j] * (i == j ? -1 : -2));
            }
        }
    }

    // The last row of the triangle is z itself, and the others are made from it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(MatrixView frames, Panel terms)
    {
        terms.SetColumns(Scatter.IndexOf(dimension, 0), frames);
        Span<Floats> products = Lanes.Of(terms.Values);
        int vectors = Panel.Width / Floats.Count;
        ReadOnlySpan<Floats> linear = products[(Scatter.IndexOf(dimension, 0) * vectors)..];
        for (int i = 0; i < dimension; i++)
        {
            Span<Floats> row = products.Slice(Scatter.IndexOf(i, 0) * vectors, (i + 1) * vectors);
            for (int lane = 0; lane < vectors; lane++)
            {
                Floats factor = linear[(i * vectors) + lane];
                for (int j = lane; j < row.Length; j += vectors)
                {
                    row[j] = factor * linear[j];
                }
            }
        }
    }
}
