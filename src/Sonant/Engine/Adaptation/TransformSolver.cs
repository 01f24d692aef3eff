using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// Finds the maximum-likelihood affine transform [A, b] for some <see cref="RegressionStatistics"/>. A transform has a row for
/// each dimension, with its offset last. A row that the statistics do not determine stays that of the identity.
/// </summary>
internal static class TransformSolver
{
    // The number of times that each row of a feature transform is updated.
    private const int IterationCount = 20;

    /// <summary>MLLR of the means: each row solves Gᵢw = kᵢ (Leggetter and Woodland 1995).</summary>
    public static Matrix SolveMeanTransform(RegressionStatistics statistics, TransformShape shape)
    {
        Matrix transform = Matrix.AffineIdentity(statistics.Dimension);
        for (int row = 0; row < transform.RowCount; row++)
        {
            if (RowEquations.TryCreate(statistics, row, shape) is { } equations)
            {
                StoreRow(transform, row, equations.Columns, equations.Solution);
            }
        }

        return transform;
    }

    /// <summary>
    /// A transform of the features, whose log-likelihood has the further term frames × log |det A|. That term couples the rows,
    /// so they are optimised in turn (Gales 1998, appendix B). With k = 0 and no offsets, this is the semi-tied transform, MLLT.
    /// </summary>
    public static Matrix SolveFeatureTransform(RegressionStatistics statistics, TransformShape shape)
    {
        int dimension = statistics.Dimension;
        Matrix transform = Matrix.AffineIdentity(dimension);

        // The cofactors of a row of A are needed only up to a factor, so the rows of A's inverse transpose serve. They start as
        // the identity, and have a last column of zeros for the offset.
        var cofactors = new double[dimension][];
        var equationsByRow = new RowEquations?[dimension];
        for (int row = 0; row < dimension; row++)
        {
            cofactors[row] = new double[dimension + 1];
            cofactors[row][row] = 1;
            equationsByRow[row] = RowEquations.TryCreate(statistics, row, shape);
        }

        for (int iteration = 0; iteration < IterationCount; iteration++)
        {
            for (int row = 0; row < dimension; row++)
            {
                if (equationsByRow[row] is { } equations)
                {
                    UpdateRow(transform, cofactors, row, equations, statistics.TotalOccupancy);
                }
            }
        }

        return float.IsFinite(TensorPrimitives.Sum(transform.Values)) ? transform : Matrix.AffineIdentity(dimension);
    }

    // Optimises one row of a feature transform given the others, and brings the cofactors up to date.
    private static void UpdateRow(Matrix transform, double[][] cofactors, int row, RowEquations equations, double frames)
    {
        int[] columns = equations.Columns;
        Span<double> freeCofactors = stackalloc double[columns.Length];
        for (int j = 0; j < columns.Length; j++)
        {
            freeCofactors[j] = cofactors[row][columns[j]];
        }

        Span<double> freeValues = stackalloc double[columns.Length];
        if (TryOptimizeRow(equations, freeCofactors, frames, freeValues))
        {
            StoreRow(transform, row, columns, freeValues);

            // The cofactors must match the row as it was stored: with all its columns, and rounded to floats.
            Span<double> storedRow = stackalloc double[transform.ColumnCount];
            storedRow.Clear();
            VectorMath.AddTo(storedRow, transform[row]);
            UpdateCofactors(cofactors, row, storedRow);
        }
    }

    // The best row is w = G⁻¹(αc + k) for the cofactors c, where α solves aα² + bα − frames = 0 with a = cᵀG⁻¹c and b = cᵀG⁻¹k.
    // The positive root keeps the determinant positive, so that the transform never becomes a reflection.
    private static bool TryOptimizeRow(RowEquations equations, ReadOnlySpan<double> cofactors, double frames, Span<double> values)
    {
        Span<double> solvedCofactors = stackalloc double[cofactors.Length];
        equations.Solve(cofactors, solvedCofactors);
        double a = VectorMath.Dot(solvedCofactors, cofactors);
        double b = VectorMath.Dot(solvedCofactors, equations.Linear);
        double alpha = (Math.Sqrt((b * b) + (4 * a * frames)) - b) / (2 * a);
        equations.Solution.CopyTo(values);
        VectorMath.AddScaled(values, alpha, solvedCofactors);
        return alpha > 0 && double.IsFinite(alpha);
    }

    // The Sherman-Morrison update of the inverse transpose after one row has changed. That row's cofactors are scaled to have a
    // product of 1 with the new values, and the other rows' are made orthogonal to them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void UpdateCofactors(double[][] cofactors, int row, ReadOnlySpan<double> values)
    {
        double scale = 1 / VectorMath.Dot(values, cofactors[row]);
        VectorMath.AddScaled(cofactors[row], scale - 1, cofactors[row]);
        for (int other = 0; other < cofactors.Length; other++)
        {
            if (other != row)
            {
                VectorMath.AddScaled(cofactors[other], -VectorMath.Dot(values, cofactors[other]), cofactors[row]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void StoreRow(Matrix transform, int row, int[] columns, ReadOnlySpan<double> values)
    {
        for (int j = 0; j < columns.Length; j++)
        {
            transform[row, columns[j]] = (float)values[j];
        }
    }
}
