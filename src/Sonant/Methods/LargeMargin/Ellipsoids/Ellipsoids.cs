using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Floats = System.Numerics.Vector<float>;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.LargeMargin;

/// <summary>
/// For each class, the same number of ellipsoids. One with the positive semidefinite matrix Φ scores x as −zᵀΦz, where
/// z = [x, 1], and a class's score is the log-sum of its ellipsoids' (Sha and Saul 2006, section 2).
/// </summary>
/// <param name="dimension">The length of x.</param>
/// <param name="componentsPerClass">The ellipsoids of a class.</param>
/// <param name="coefficients">A row for each ellipsoid, class by class, to multiply the lower triangle of z zᵀ.</param>
internal sealed class Ellipsoids(int dimension, int componentsPerClass, Matrix coefficients) : IMixtureModel
{
    public const int MaxComponents = 8, MaxDimension = 200;

    // Far beyond any useful model, and far below where a score could overflow.
    private const float MaxCoefficient = 1e9f;

    public int StateCount => coefficients.RowCount / componentsPerClass;

    public int Dimension => dimension;

    public int MaxComponentsPerState => componentsPerClass;

    public int Count => coefficients.RowCount;

    public MatrixView Coefficients => coefficients.View;

    /// <summary>For the solver that owns them. Others treat ellipsoids as immutable.</summary>
    public Matrix MutableCoefficients => coefficients;

    public static Ellipsoids Zeros(int dimension, int classCount, int componentsPerClass) =>
        new(dimension, componentsPerClass, new Matrix(classCount * componentsPerClass, ScatterAccumulator.PackedLength(dimension)));

    /// <summary>False for NaN too.</summary>
    public static bool AreInRange(ReadOnlySpan<float> values) => RangeCheck.AreWithin(values, MaxCoefficient);

    public (int First, int Count) ComponentsOf(int state) => (state * componentsPerClass, componentsPerClass);

    public IBlockScorer CreateBlockScorer() => new MixtureBlockScorer(this);

    public Ellipsoids Copy() => new(dimension, componentsPerClass, new Matrix(Count, coefficients.ColumnCount, [.. coefficients.Values]));

    /// <summary>The symmetric matrix with the given lower triangle.</summary>
    public static Matrix<double> UnpackSymmetric(double[] triangle, int dimension) =>
        CreateMatrix.Dense(dimension + 1, dimension + 1, (i, j) => triangle[ScatterAccumulator.PackedIndex(Math.Max(i, j), Math.Min(i, j))]);

    public Matrix<double> MatrixOf(int ellipsoid) =>
        UnpackSymmetric([.. coefficients[ellipsoid]], dimension).MapIndexed((i, j, value) => value * (i == j ? -1 : -0.5));

    public void SetMatrix(int ellipsoid, Matrix<double> matrix)
    {
        for (int i = 0; i <= dimension; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                coefficients[ellipsoid, ScatterAccumulator.PackedIndex(i, j)] = (float)(matrix[i, j] * (i == j ? -1 : -2));
            }
        }
    }

    // The last row of the triangle is z itself, and the others are made from it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpandFrames(MatrixView frames, Panel terms)
    {
        terms.SetColumns(ScatterAccumulator.PackedIndex(dimension, 0), frames);
        Span<Floats> products = Simd.AsVectors(terms.Values);
        int vectors = Panel.Width / Floats.Count;
        ReadOnlySpan<Floats> linear = products[(ScatterAccumulator.PackedIndex(dimension, 0) * vectors)..];
        for (int i = 0; i < dimension; i++)
        {
            Span<Floats> row = products.Slice(ScatterAccumulator.PackedIndex(i, 0) * vectors, (i + 1) * vectors);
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
