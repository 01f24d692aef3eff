using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Floats = System.Numerics.Vector<float>;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.LargeMargin;

/// <summary>
/// The acoustic model of Sha and Saul 2006, section 2: for each class, a mixture of the same number of ellipsoids. An ellipsoid
/// is an unnormalised full-covariance Gaussian, written as one positive semidefinite matrix Φ (eq. 2). It scores a frame x as
/// −zᵀΦz, where z = [x, 1], and a class's score is a log-sum of its ellipsoids' scores.
/// </summary>
/// <remarks>
/// An ellipsoid is stored as the coefficients of the packed lower triangle of z zᵀ, so that scoring is one matrix product. The
/// coefficient is −Φᵢᵢ on the diagonal and −2Φᵢⱼ below it. A state of <see cref="IMixtureModel"/> is a class here.
/// </remarks>
/// <param name="dimension">The length of a frame.</param>
/// <param name="componentsPerClass">The number of ellipsoids in each class.</param>
/// <param name="coefficients">One row for each ellipsoid, class by class.</param>
internal sealed class Ellipsoids(int dimension, int componentsPerClass, Matrix coefficients) : IMixtureModel
{
    /// <summary>The limit on the number of ellipsoids in a class.</summary>
    public const int MaxComponents = 32;

    public const int MaxDimension = 200;

    public const float MinMixtureScale = 0.01f, MaxMixtureScale = 1;

    // This limit is far above the coefficients of any useful model, and far below those at which a score could overflow.
    private const float MaxCoefficient = 1e9f;

    /// <summary>The number of classes.</summary>
    public int StateCount => coefficients.RowCount / componentsPerClass;

    public int Dimension => dimension;

    public int MaxComponentsPerState => componentsPerClass;

    /// <summary>The number of ellipsoids in all classes together.</summary>
    public int Count => coefficients.RowCount;

    /// <inheritdoc/>
    /// <remarks>
    /// At 1, one ellipsoid nearly always decides a frame. At a smaller β several share each frame, so that each is trained on
    /// more frames and overfits less.
    /// </remarks>
    public float MixtureScale { get; private init; } = 1;

    public MatrixView Coefficients => coefficients.View;

    /// <summary>The coefficients, for the solver that owns them to update. All other code treats them as immutable.</summary>
    public Matrix MutableCoefficients => coefficients;

    public static Ellipsoids Zeros(int dimension, int classCount, int componentsPerClass)
    {
        var zeros = new Matrix(classCount * componentsPerClass, ScatterAccumulator.PackedLength(dimension));
        return new Ellipsoids(dimension, componentsPerClass, zeros);
    }

    /// <summary>True if every value is small enough to be a coefficient or a weight. NaN is out of range.</summary>
    public static bool AreInRange(ReadOnlySpan<float> values) => RangeCheck.AreWithin(values, MaxCoefficient);

    /// <summary>Expands a packed lower triangle to a symmetric matrix of order <paramref name="dimension"/> + 1.</summary>
    public static Matrix<double> UnpackSymmetric(double[] triangle, int dimension) => CreateMatrix.Dense(
        dimension + 1, dimension + 1, (i, j) => triangle[ScatterAccumulator.PackedIndex(Math.Max(i, j), Math.Min(i, j))]);

    public (int First, int Count) ComponentsOf(int state) => (state * componentsPerClass, componentsPerClass);

    public IBlockScorer CreateBlockScorer() => new MixtureBlockScorer(this);

    /// <summary>Returns ellipsoids that share these coefficients. With one ellipsoid in a class, the scale stays 1.</summary>
    public Ellipsoids WithMixtureScale(float scale) =>
        new(dimension, componentsPerClass, coefficients) { MixtureScale = componentsPerClass > 1 ? scale : 1 };

    /// <summary>Returns ellipsoids of the same shape and mixture scale, whose coefficients are 0.</summary>
    public Ellipsoids ZerosLike() => Zeros(dimension, StateCount, componentsPerClass).WithMixtureScale(MixtureScale);

    public Ellipsoids Copy()
    {
        Ellipsoids copy = ZerosLike();
        coefficients.Values.CopyTo(copy.MutableCoefficients.Values);
        return copy;
    }

    /// <summary>Returns an ellipsoid's matrix Φ.</summary>
    public Matrix<double> MatrixOf(int ellipsoid) =>
        UnpackSymmetric([.. coefficients[ellipsoid]], dimension).MapIndexed((i, j, value) => value * (i == j ? -1 : -0.5));

    /// <summary>Sets an ellipsoid from its matrix Φ.</summary>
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

    /// <summary>Writes the packed lower triangle of z zᵀ for a block of frames, with one column for each frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpandFrames(MatrixView frames, Panel terms)
    {
        // The last row of the triangle is z itself. Row i is z[i] times the first i + 1 elements of z.
        int lastRowStart = ScatterAccumulator.PackedIndex(dimension, 0);
        terms.SetColumns(lastRowStart, frames);
        Span<Floats> triangle = Simd.AsVectors(terms.Values);
        int vectorsPerTerm = Panel.Width / Floats.Count;
        ReadOnlySpan<Floats> linearTerms = triangle[(lastRowStart * vectorsPerTerm)..];
        for (int i = 0; i < dimension; i++)
        {
            Span<Floats> row = triangle.Slice(ScatterAccumulator.PackedIndex(i, 0) * vectorsPerTerm, (i + 1) * vectorsPerTerm);
            for (int vector = 0; vector < vectorsPerTerm; vector++)
            {
                Floats factor = linearTerms[(i * vectorsPerTerm) + vector];
                for (int j = vector; j < row.Length; j += vectorsPerTerm)
                {
                    row[j] = factor * linearTerms[j];
                }
            }
        }
    }
}
