using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// The normal equations Gw = k of one row of a transform, from its <see cref="RegressionStatistics"/>. They are restricted to the
/// columns that a <see cref="TransformShape"/> leaves free, and G is inverted once for all solutions.
/// </summary>
internal sealed class RowEquations
{
    // The ridge is this fraction of G's mean diagonal element. It pulls towards the identity transform, so that directions in
    // which there are no data stay unchanged.
    private const double RidgeFraction = 1e-6;

    // G⁻¹, row by row.
    private readonly double[] inverse;

    private RowEquations(int[] columns, double[] inverse, double[] linear)
    {
        Columns = columns;
        this.inverse = inverse;
        Linear = linear;
        Solution = new double[linear.Length];
        Solve(linear, Solution);
    }

    /// <summary>The free columns of the transform's row. The vectors of this class have an element for each.</summary>
    public int[] Columns { get; }

    /// <summary>The vector k.</summary>
    public double[] Linear { get; }

    /// <summary>The solution w = G⁻¹k.</summary>
    public double[] Solution { get; }

    /// <summary>Returns null when the row has no free columns, or its statistics are empty, singular or not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RowEquations? TryCreate(RegressionStatistics statistics, int row, TransformShape shape)
    {
        int[] columns = shape.FreeColumns(row, statistics.Dimension);
        int size = columns.Length;
        var matrix = new double[size * size];
        double ridge = 0;
        for (int j = 0; j < size; j++)
        {
            for (int k = 0; k < size; k++)
            {
                matrix[(j * size) + k] = statistics.Quadratic(row, columns[j], columns[k]);
            }

            ridge += RidgeFraction * matrix[(j * size) + j] / size;
        }

        var linear = new double[size];
        for (int j = 0; j < size; j++)
        {
            matrix[(j * size) + j] += ridge;
            linear[j] = statistics.Linear(row)[columns[j]] + (columns[j] == row ? ridge : 0);
        }

        bool hasData = ridge > 0;
        if (!hasData || !TryInvert(matrix, size))
        {
            return null;
        }

        bool isFinite = double.IsFinite(VectorMath.Dot(matrix, matrix) + VectorMath.Dot(linear, linear));
        return isFinite ? new RowEquations(columns, matrix, linear) : null;
    }

    /// <summary>Sets <paramref name="solution"/> to G⁻¹ times <paramref name="vector"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> vector, Span<double> solution)
    {
        for (int i = 0; i < solution.Length; i++)
        {
            solution[i] = VectorMath.Dot(inverse.AsSpan(i * vector.Length, vector.Length), vector);
        }
    }

    // Gauss-Jordan inversion in place, which needs no pivoting because G is symmetric and, but for rounding, positive definite.
    // A speaker needs over a hundred inversions, and a general library took longer over them than over the speaker's frames.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryInvert(Span<double> matrix, int size)
    {
        for (int j = 0; j < size; j++)
        {
            Span<double> pivotRow = matrix.Slice(j * size, size);
            double pivot = pivotRow[j];
            if (pivot == 0)
            {
                return false;
            }

            pivotRow[j] = 1;
            foreach (ref double value in pivotRow)
            {
                value /= pivot;
            }

            for (int k = 0; k < size; k++)
            {
                if (k != j)
                {
                    double factor = -matrix[(k * size) + j];
                    matrix[(k * size) + j] = 0;
                    VectorMath.AddScaled(matrix.Slice(k * size, size), factor, pivotRow);
                }
            }
        }

        return true;
    }
}
