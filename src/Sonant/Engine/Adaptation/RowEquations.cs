using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>One row's equations, restricted to the columns of a shape and factored.</summary>
internal sealed class RowEquations
{
    // As a share of the mean diagonal. It pulls towards the identity, so directions that the data say nothing of stay put.
    private const double Ridge = 1e-6;

    private readonly double[] inverse;

    private RowEquations(int[] columns, double[] inverse, double[] linear)
    {
        (Columns, this.inverse, Linear, Solution) = (columns, inverse, linear, new double[linear.Length]);
        Solve(linear, Solution);
    }

    /// <summary>G⁻¹k.</summary>
    public double[] Solution { get; }

    public int[] Columns { get; }

    /// <summary>k, for those columns.</summary>
    public double[] Linear { get; }

    /// <summary>Null when there is nothing to estimate, or the statistics do not allow it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RowEquations? TryCreate(RegressionStatistics statistics, int row, TransformShape shape)
    {
        int[] columns = shape.FreeColumns(row, statistics.Dimension);
        (int size, double ridge) = (columns.Length, 0);
        double[] matrix = new double[size * size], linear = new double[size];
        for (int j = 0; j < size; j++)
        {
            for (int k = 0; k < size; k++)
            {
                matrix[(j * size) + k] = statistics.Quadratic(row, columns[j], columns[k]);
            }

            ridge += Ridge * matrix[(j * size) + j] / size;
        }

        for (int j = 0; j < size; j++)
        {
            matrix[(j * size) + j] += ridge;
            linear[j] = statistics.Linear(row)[columns[j]] + (columns[j] == row ? ridge : 0);
        }

        return ridge > 0 && TryInvert(matrix, size) && double.IsFinite(VectorMath.Dot(matrix, matrix) + VectorMath.Dot(linear, linear))
            ? new RowEquations(columns, matrix, linear)
            : null;
    }

    /// <summary>G⁻¹v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> vector, Span<double> solution)
    {
        for (int i = 0; i < solution.Length; i++)
        {
            solution[i] = VectorMath.Dot(inverse.AsSpan(i * vector.Length, vector.Length), vector);
        }
    }

    // Gauss and Jordan's method in place, which needs no pivoting for a symmetric matrix that is all but positive definite. A
    // speaker takes over a hundred of these, and a general library took longer over them than the speaker's frames did.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryInvert(Span<double> matrix, int size)
    {
        for (int j = 0; j < size; j++)
        {
            Span<double> row = matrix.Slice(j * size, size);
            double pivot = row[j];
            if (pivot == 0)
            {
                return false;
            }

            row[j] = 1;
            foreach (ref double value in row)
            {
                value /= pivot;
            }

            for (int k = 0; k < size; k++)
            {
                if (k != j)
                {
                    double factor = -matrix[(k * size) + j];
                    matrix[(k * size) + j] = 0;
                    VectorMath.AddScaled(matrix.Slice(k * size, size), factor, row);
                }
            }
        }

        return true;
    }
}
