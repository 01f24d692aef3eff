using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.LargeMargin;

/// <summary>
/// A model as free parameters, under which every Φ stays positive semidefinite: Φ = RᵀR, with R = A N. The fixed N whitens
/// the ellipsoid's own frames at the start, so a step of one size in A suits every ellipsoid and direction.
/// </summary>
internal sealed class FactoredEllipsoids
{
    // A step in a weight does about as much as one in a root when it is this much longer.
    private const float WeightScale = 3;

    private readonly int matrixOrder, elementsPerMatrix;
    private readonly Matrix[] whitenings;
    private readonly BufferPool<Buffers> buffers;

    /// <param name="start">Its matrices are positive definite.</param>
    public FactoredEllipsoids(MarginModel start)
    {
        matrixOrder = start.Ellipsoids.Dimension + 1;
        (elementsPerMatrix, whitenings) = (matrixOrder * matrixOrder, new Matrix[start.Ellipsoids.Count]);
        buffers = new(() => new Buffers(NewPaddedMatrix(), NewPaddedMatrix(), NewPaddedMatrix()));
        InitialParameters = [.. new float[whitenings.Length * elementsPerMatrix], .. start.Weights.Select(weight => weight / WeightScale)];
        for (int ellipsoid = 0; ellipsoid < whitenings.Length; ellipsoid++)
        {
            Matrix<double> root = start.Ellipsoids.MatrixOf(ellipsoid).Cholesky().Factor.Transpose();
            Matrix whitening = whitenings[ellipsoid] = NewPaddedMatrix();
            for (int i = 0; i < matrixOrder; i++)
            {
                double scale = i < matrixOrder - 1 ? Math.Sqrt(0.5) : root[i, i];
                InitialParameters[(ellipsoid * elementsPerMatrix) + (i * matrixOrder) + i] = (float)scale;
                for (int j = i; j < matrixOrder; j++)
                {
                    whitening[i, j] = (float)(root[i, j] / scale);
                }
            }
        }
    }

    /// <summary>Each A, and then the weights.</summary>
    public float[] InitialParameters { get; }

    /// <summary>The parameters come in parts, one for each ellipsoid and a last for the weights.</summary>
    public int PartCount => whitenings.Length + 1;

    public Range RangeOf(int part) => (part * elementsPerMatrix)..(part < whitenings.Length ? (part + 1) * elementsPerMatrix : InitialParameters.Length);

    /// <summary>Sets one part of the model from the parameters.</summary>
    public void UpdateModel(int part, float[] parameters, MarginModel model)
    {
        if (part == whitenings.Length)
        {
            TensorPrimitives.Multiply(parameters.AsSpan(RangeOf(part)), WeightScale, model.Weights);
            return;
        }

        Buffers own = buffers.Rent();
        ComputeFactor(part, parameters, own.Factor);
        MatrixProduct.Multiply(Unpadded(own.Factor).Transposed, own.Factor.View, own.First.Values);
        Span<float> coefficients = model.Ellipsoids.MutableCoefficients[part];
        for (int i = 0; i < matrixOrder; i++)
        {
            TensorPrimitives.Multiply(own.First[i][..i], -2, coefficients[ScatterAccumulator.PackedIndex(i, 0)..]);
            coefficients[ScatterAccumulator.PackedIndex(i, i)] = -own.First[i, i];
        }

        buffers.Return(own);
    }

    /// <summary>The chain rule for one part: with S the derivative by −Φ, that by A is −2 R S Nᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backpropagate(int part, float[] parameters, MarginGradient gradient, Span<float> parameterGradients)
    {
        if (part == whitenings.Length)
        {
            TensorPrimitives.ConvertTruncating<double, float>(gradient.WeightGradients, parameterGradients);
            TensorPrimitives.Multiply(parameterGradients, WeightScale, parameterGradients);
            return;
        }

        Buffers own = buffers.Rent();
        ReadOnlySpan<double> triangle = gradient.OfEllipsoid(part);
        for (int i = 0, at = 0; i < matrixOrder; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                own.First[i, j] = own.First[j, i] = (float)(-2 * triangle[at++]);
            }
        }

        // R S Nᵀ is A (N (N S)ᵀ), since S is symmetric.
        MatrixProduct.Multiply(Unpadded(whitenings[part]), own.First.View, own.Second.Values);
        Transpose(own.Second, own.First);
        MatrixProduct.Multiply(Unpadded(whitenings[part]), own.First.View, own.Second.Values);
        MatrixProduct.Multiply(FreeMatrixOf(part, parameters), own.Second.View, own.Factor.Values);
        for (int i = 0; i < matrixOrder; i++)
        {
            own.Factor[i][..matrixOrder].CopyTo(parameterGradients[(i * matrixOrder)..]);
        }

        buffers.Return(own);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(Matrix from, Matrix to)
    {
        for (int i = 0; i < matrixOrder; i++)
        {
            ReadOnlySpan<float> row = from[i][..matrixOrder];
            for (int j = 0; j < row.Length; j++)
            {
                to[j, i] = row[j];
            }
        }
    }

    private void ComputeFactor(int part, float[] parameters, Matrix factor) =>
        MatrixProduct.Multiply(FreeMatrixOf(part, parameters), whitenings[part].View, factor.Values);

    private MatrixView FreeMatrixOf(int part, float[] parameters) => new(parameters.AsSpan(RangeOf(part)), matrixOrder, matrixOrder, matrixOrder);

    private MatrixView Unpadded(Matrix matrix) => new(matrix.Values, matrixOrder, matrixOrder, matrix.ColumnCount);

    private Matrix NewPaddedMatrix() => new(matrixOrder, Panel.PaddedWidth(matrixOrder));

    private sealed record Buffers(Matrix Factor, Matrix First, Matrix Second);
}
