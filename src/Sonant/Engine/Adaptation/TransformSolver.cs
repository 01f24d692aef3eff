using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// Affine transforms, as a row for each dimension with its offset last, from their statistics. A row that the statistics do not
/// determine stays that of the identity.
/// </summary>
internal static class TransformSolver
{
    private const int IterationCount = 20;

    /// <summary>MLLR of the means: each row solves Gᵢw = kᵢ (Leggetter and Woodland 1995).</summary>
    public static Matrix SolveMeanTransform(RegressionStatistics statistics, TransformShape shape)
    {
        Matrix transform = Matrix.AffineIdentity(statistics.Dimension);
        for (int i = 0; i < transform.RowCount; i++)
        {
            if (RowEquations.TryCreate(statistics, i, shape) is { } row)
            {
                StoreRow(transform, i, row, row.Solution);
            }
        }

        return transform;
    }

    /// <summary>
    /// A transform of the features, whose likelihood also has frames × log |det A|. Rows are improved in turn (Gales 1998,
    /// appendix B). With no linear statistics and no offsets, this is the semi-tied transform, MLLT.
    /// </summary>
    public static Matrix SolveFeatureTransform(RegressionStatistics statistics, TransformShape shape)
    {
        int dimension = statistics.Dimension;
        Matrix transform = Matrix.AffineIdentity(dimension);
        RowEquations?[] rows = [.. Enumerable.Range(0, dimension).Select(i => RowEquations.TryCreate(statistics, i, shape))];

        // Row i of the inverse's transpose is proportional to the cofactors of row i. The last column stays 0 for the offset.
        double[][] cofactors = [.. rows.Select((_, i) => Array.ConvertAll(transform[i].ToArray(), value => (double)value))];
        Span<double> chosen = stackalloc double[dimension + 1], best = stackalloc double[dimension + 1];
        for (int step = 0; step < IterationCount * dimension; step++)
        {
            int i = step % dimension;
            if (rows[i] is not { } row)
            {
                continue;
            }

            for (int j = 0; j < row.Columns.Length; j++)
            {
                chosen[j] = cofactors[i][row.Columns[j]];
            }

            if (TryOptimizeRow(row, chosen[..row.Columns.Length], statistics.TotalOccupancy, best[..row.Columns.Length]))
            {
                StoreRow(transform, i, row, best);
                best.Clear();
                VectorMath.AddTo(best, transform[i]);
                UpdateCofactors(cofactors, i, best);
            }
        }

        return float.IsFinite(TensorPrimitives.Sum(transform.Values)) ? transform : Matrix.AffineIdentity(dimension);
    }

    // w = G⁻¹(αc + k), with the root α that keeps the determinant positive, so that the transform never becomes a reflection.
    private static bool TryOptimizeRow(RowEquations row, ReadOnlySpan<double> cofactors, double frames, Span<double> best)
    {
        Span<double> solved = stackalloc double[cofactors.Length];
        row.Solve(cofactors, solved);
        double a = VectorMath.Dot(solved, cofactors), b = VectorMath.Dot(solved, row.Linear);
        double alpha = (Math.Sqrt((b * b) + (4 * a * frames)) - b) / (2 * a);
        row.Solution.CopyTo(best);
        VectorMath.AddScaled(best, alpha, solved);
        return alpha > 0 && double.IsFinite(alpha);
    }

    // Sherman and Morrison's update of the inverse after row i has changed.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void UpdateCofactors(double[][] cofactors, int i, ReadOnlySpan<double> row)
    {
        VectorMath.AddScaled(cofactors[i], (1 / VectorMath.Dot(row, cofactors[i])) - 1, cofactors[i]);
        for (int j = 0; j < cofactors.Length; j++)
        {
            if (j != i)
            {
                VectorMath.AddScaled(cofactors[j], -VectorMath.Dot(row, cofactors[j]), cofactors[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void StoreRow(Matrix transform, int i, RowEquations row, ReadOnlySpan<double> values)
    {
        for (int j = 0; j < row.Columns.Length; j++)
        {
            transform[i, row.Columns[j]] = (float)values[j];
        }
    }
}
