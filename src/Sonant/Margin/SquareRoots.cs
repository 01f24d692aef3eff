using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Margin;

/// <summary>
/// A model as free parameters, under which every Φ stays positive semidefinite: Φ = RᵀR, with R = A N. The fixed N whitens
/// the ellipsoid's own frames at the start, so a step of one size in A suits every ellipsoid and direction.
/// </summary>
internal sealed class SquareRoots
{
    // A step in a weight does about as much as one in a root when it is this much longer.
    private const float WeightUnit = 3;

    private readonly int size, square;
    private readonly Matrix[] whitenings;
    private readonly Pool<Buffers> buffers;

    /// <param name="start">Its matrices are positive definite.</param>
    public SquareRoots(MarginModel start)
    {
        size = start.Ellipsoids.Dimension + 1;
        (square, whitenings) = (size * size, new Matrix[start.Ellipsoids.Count]);
        buffers = new(() => new Buffers(Square(), Square(), Square()));
        Start = [.. new float[whitenings.Length * square], .. start.Weights.Select(weight => weight / WeightUnit)];
        for (int ellipsoid = 0; ellipsoid < whitenings.Length; ellipsoid++)
        {
            Matrix<double> root = start.Ellipsoids.MatrixOf(ellipsoid).Cholesky().Factor.Transpose();
            Matrix whitening = whitenings[ellipsoid] = Square();
            for (int i = 0; i < size; i++)
            {
                double scale = i < size - 1 ? Math.Sqrt(0.5) : root[i, i];
                Start[(ellipsoid * square) + (i * size) + i] = (float)scale;
                for (int j = i; j < size; j++)
                {
                    whitening[i, j] = (float)(root[i, j] / scale);
                }
            }
        }
    }

    /// <summary>Each A, and then the weights.</summary>
    public float[] Start { get; }

    /// <summary>The parameters come in parts, one for each ellipsoid and a last for the weights.</summary>
    public int Parts => whitenings.Length + 1;

    public Range RangeOf(int part) => (part * square)..(part < whitenings.Length ? (part + 1) * square : Start.Length);

    /// <summary>Sets one part of the model from the parameters.</summary>
    public void Build(int part, float[] parameters, MarginModel model)
    {
        if (part == whitenings.Length)
        {
            TensorPrimitives.Multiply(parameters.AsSpan(RangeOf(part)), WeightUnit, model.Weights);
            return;
        }

        Buffers own = buffers.Take();
        Root(part, parameters, own.Root);
        MatrixProduct.Multiply(Unpadded(own.Root).Transposed, own.Root.View, own.First.Values);
        Span<float> coefficients = model.Ellipsoids.Rows[part];
        for (int i = 0; i < size; i++)
        {
            TensorPrimitives.Multiply(own.First[i][..i], -2, coefficients[Scatter.IndexOf(i, 0)..]);
            coefficients[Scatter.IndexOf(i, i)] = -own.First[i, i];
        }

        buffers.Return(own);
    }

    /// <summary>The chain rule for one part: with S the derivative by −Φ, that by A is −2 R S Nᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Differentiate(int part, float[] parameters, MarginGradient gradient, Span<float> slopes)
    {
        if (part == whitenings.Length)
        {
            TensorPrimitives.ConvertTruncating<double, float>(gradient.OfWeights, slopes);
            TensorPrimitives.Multiply(slopes, WeightUnit, slopes);
            return;
        }

        Buffers own = buffers.Take();
        ReadOnlySpan<double> triangle = gradient.Of(part);
        for (int i = 0, at = 0; i < size; i++)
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
        MatrixProduct.Multiply(Free(part, parameters), own.Second.View, own.Root.Values);
        for (int i = 0; i < size; i++)
        {
            own.Root[i][..size].CopyTo(slopes[(i * size)..]);
        }

        buffers.Return(own);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(Matrix from, Matrix to)
    {
        for (int i = 0; i < size; i++)
        {
            ReadOnlySpan<float> row = from[i][..size];
            for (int j = 0; j < row.Length; j++)
            {
                to[j, i] = row[j];
            }
        }
    }

    private void Root(int part, float[] parameters, Matrix root) =>
        MatrixProduct.Multiply(Free(part, parameters), whitenings[part].View, root.Values);

    private MatrixView Free(int part, float[] parameters) => new(parameters.AsSpan(RangeOf(part)), size, size, size);

    private MatrixView Unpadded(Matrix matrix) => new(matrix.Values, size, size, matrix.Columns);

    private Matrix Square() => new(size, Panel.Padded(size));

    private sealed record Buffers(Matrix Root, Matrix First, Matrix Second);
}
