using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.LargeMargin;

/// <summary>
/// Maps a vector of unconstrained parameters to a <see cref="MarginModel"/>, and maps gradients back. Each ellipsoid's matrix is
/// factored as Φ = RᵀR, so it is positive semidefinite whatever step a solver takes (Sha and Saul 2006, appendix A).
/// </summary>
/// <remarks>
/// The factor is R = A N, where A is the free matrix that the solver changes, and N is fixed. N whitens the frames of the
/// ellipsoid's starting Gaussian, so one step size in A suits every ellipsoid and every direction.
/// </remarks>
internal sealed class FactoredEllipsoids
{
    // A weight is its parameter times this scale. A step in a weight then has about as much effect as the same step in A.
    private const float WeightScale = 3;

    private readonly int matrixOrder;
    private readonly int elementsPerMatrix;

    // The matrix N of each ellipsoid.
    private readonly Matrix[] whitenings;
    private readonly BufferPool<Buffers> bufferPool;

    /// <param name="start">The starting model. Its matrices must be positive definite.</param>
    public FactoredEllipsoids(MarginModel start)
    {
        matrixOrder = start.Ellipsoids.Dimension + 1;
        elementsPerMatrix = matrixOrder * matrixOrder;
        whitenings = new Matrix[start.Ellipsoids.Count];
        bufferPool = new(() => new Buffers(NewPaddedMatrix(), NewPaddedMatrix()));
        InitialParameters =
            [.. new float[whitenings.Length * elementsPerMatrix], .. start.Weights.Select(weight => weight / WeightScale)];
        for (int ellipsoid = 0; ellipsoid < whitenings.Length; ellipsoid++)
        {
            // R starts as the Cholesky factor of Φ, and A as the diagonal matrix that leaves N a whitening transform. That
            // diagonal is √½ for a feature, since Φ holds half the inverse covariance. Its last element leaves z's constant at 1.
            Matrix<double> factor = start.Ellipsoids.MatrixOf(ellipsoid).Cholesky().Factor.Transpose();
            Matrix whitening = NewPaddedMatrix();
            for (int i = 0; i < matrixOrder; i++)
            {
                double diagonal = i < matrixOrder - 1 ? Math.Sqrt(0.5) : factor[i, i];
                InitialParameters[(ellipsoid * elementsPerMatrix) + (i * matrixOrder) + i] = (float)diagonal;
                for (int j = i; j < matrixOrder; j++)
                {
                    whitening[i, j] = (float)(factor[i, j] / diagonal);
                }
            }

            whitenings[ellipsoid] = whitening;
        }
    }

    /// <summary>The parameters of the starting model: each ellipsoid's matrix A, row by row, and then the weights.</summary>
    public float[] InitialParameters { get; }

    /// <summary>
    /// The number of parts of the parameters, which threads may process side by side. There is one part for each ellipsoid, and a
    /// last one for the weights.
    /// </summary>
    public int PartCount => whitenings.Length + 1;

    private int WeightsPart => whitenings.Length;

    /// <summary>The place of one part among the parameters.</summary>
    public Range RangeOf(int part)
    {
        int start = part * elementsPerMatrix;
        int end = part < WeightsPart ? start + elementsPerMatrix : InitialParameters.Length;
        return start..end;
    }

    /// <summary>Sets one part of the model from the parameters.</summary>
    public void UpdateModel(int part, float[] parameters, MarginModel model)
    {
        if (part == WeightsPart)
        {
            TensorPrimitives.Multiply(parameters.AsSpan(RangeOf(part)), WeightScale, model.Weights);
            return;
        }

        Buffers buffers = bufferPool.Rent();
        (Matrix factor, Matrix phi) = buffers;
        MatrixProduct.Multiply(FreeMatrixOf(part, parameters), whitenings[part].View, factor.Values);
        MatrixProduct.Multiply(Unpadded(factor).Transposed, factor.View, phi.Values);

        // A coefficient is −2Φᵢⱼ below the diagonal, and −Φᵢᵢ on it.
        Span<float> coefficients = model.Ellipsoids.MutableCoefficients[part];
        for (int i = 0; i < matrixOrder; i++)
        {
            TensorPrimitives.Multiply(phi[i][..i], -2, coefficients[ScatterAccumulator.PackedIndex(i, 0)..]);
            coefficients[ScatterAccumulator.PackedIndex(i, i)] = -phi[i, i];
        }

        bufferPool.Return(buffers);
    }

    /// <summary>
    /// Converts the gradient by one part of the model into the gradient by that part's parameters. If S is the gradient by −Φ,
    /// the gradient by A is −2 R S Nᵀ.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backpropagate(int part, float[] parameters, MarginGradient gradient, Span<float> parameterGradients)
    {
        if (part == WeightsPart)
        {
            TensorPrimitives.ConvertTruncating<double, float>(gradient.WeightGradients, parameterGradients);
            TensorPrimitives.Multiply(parameterGradients, WeightScale, parameterGradients);
            return;
        }

        Buffers buffers = bufferPool.Rent();
        (Matrix first, Matrix second) = buffers;
        ReadOnlySpan<double> triangle = gradient.OfEllipsoid(part);
        int packedIndex = 0;
        for (int i = 0; i < matrixOrder; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                float element = (float)(-2 * triangle[packedIndex]);
                first[i, j] = element;
                first[j, i] = element;
                packedIndex++;
            }
        }

        // Since S is symmetric, R S Nᵀ = A (N (N S)ᵀ). Each of these steps reads one buffer and writes the other.
        MatrixProduct.Multiply(Unpadded(whitenings[part]), first.View, second.Values);
        Transpose(second, first);
        MatrixProduct.Multiply(Unpadded(whitenings[part]), first.View, second.Values);
        MatrixProduct.Multiply(FreeMatrixOf(part, parameters), second.View, first.Values);
        for (int i = 0; i < matrixOrder; i++)
        {
            first[i][..matrixOrder].CopyTo(parameterGradients[(i * matrixOrder)..]);
        }

        bufferPool.Return(buffers);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(Matrix source, Matrix destination)
    {
        for (int i = 0; i < matrixOrder; i++)
        {
            ReadOnlySpan<float> row = source[i][..matrixOrder];
            for (int j = 0; j < row.Length; j++)
            {
                destination[j, i] = row[j];
            }
        }
    }

    // An ellipsoid's matrix A.
    private MatrixView FreeMatrixOf(int part, float[] parameters) =>
        new(parameters.AsSpan(RangeOf(part)), matrixOrder, matrixOrder, matrixOrder);

    private MatrixView Unpadded(Matrix matrix) => new(matrix.Values, matrixOrder, matrixOrder, matrix.ColumnCount);

    // A square matrix whose rows are padded to the width that MatrixProduct needs.
    private Matrix NewPaddedMatrix() => new(matrixOrder, Panel.PaddedWidth(matrixOrder));

    /// <summary>One thread's work matrices.</summary>
    private sealed record Buffers(Matrix First, Matrix Second);
}
