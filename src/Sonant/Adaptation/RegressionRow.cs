using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Sonant.Adaptation;

/// <summary>One row's equations, restricted to the columns of a shape and factored.</summary>
internal sealed class RegressionRow
{
    // As a share of the mean diagonal. It pulls towards the identity, so directions that the data say nothing of stay put.
    private const double Ridge = 1e-6;

    private readonly double[] inverse;

    private RegressionRow(int[] columns, double[] inverse, double[] linear) =>
        (Columns, this.inverse, Linear) = (columns, inverse, linear);

    public int[] Columns { get; }

    /// <summary>k, for those columns.</summary>
    public double[] Linear { get; }

    /// <summary>Null when there is nothing to estimate, or the statistics do not allow it.</summary>
    public static RegressionRow? Of(RegressionStatistics statistics, int row, TransformShape shape)
    {
        int[] columns = shape.Columns(row, statistics.Dimension);
        double ridge = Ridge * columns.Sum(column => statistics.Quadratic(row, column, column)) / columns.Length;
        if (!(ridge > 0 && double.IsFinite(ridge + TensorPrimitives.Sum(statistics.Linear(row)))))
        {
            return null;
        }

        Matrix<double> quadratic = CreateMatrix.Dense(
            columns.Length, columns.Length, (j, k) => statistics.Quadratic(row, columns[j], columns[k]) + (j == k ? ridge : 0));
        double[] inverse = quadratic.Inverse().ToColumnMajorArray();
        double[] linear = [.. columns.Select(column => statistics.Linear(row)[column] + (column == row ? ridge : 0))];
        return double.IsFinite(TensorPrimitives.Sum(inverse)) ? new RegressionRow(columns, inverse, linear) : null;
    }

    /// <summary>G⁻¹v.</summary>
    public double[] Solve(double[] vector)
    {
        var solution = new double[vector.Length];
        for (int i = 0; i < solution.Length; i++)
        {
            solution[i] = TensorPrimitives.Dot(inverse.AsSpan(i * vector.Length, vector.Length), vector);
        }

        return solution;
    }
}
