using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Trains a least-squares SVM for regression, with the RBF kernel and a fixed subset of the training vectors as support vectors.
/// It minimises the squared errors plus the function's squared norm over C. Unlike a hinge loss, that estimates the mean target.
/// </summary>
/// <remarks>
/// A training vector is expanded to z = [its kernel value with each support vector, 1, its target]. The penalty matrix plus
/// Σ z zᵀ then holds both sides of the normal equations, and a fold is held out by subtracting its part of that sum.
/// </remarks>
internal sealed class LeastSquaresSvm
{
    /// <summary>C, the weight of the squared errors against the function's squared norm.</summary>
    public const float Cost = 0.3f;

    /// <summary>The kernel's γ times the total variance of the standardised vectors.</summary>
    public const float RelativeGamma = 0.5f;

    /// <summary>The amount added to the diagonal of the support vectors' kernel matrix, which is nearly singular.</summary>
    public const double DiagonalJitter = 0.01;

    // The bias has just enough of a penalty to keep the equations solvable.
    private const double BiasPenalty = 1e-6;

    // A typical kernel value. It is subtracted from every kernel value in z, so that their products keep more digits.
    private const float KernelOffset = 0.35f;

    private const int BlockRows = 240;

    private readonly FeatureProjection scaling;
    private readonly KernelPoints points;
    private readonly float[] targets;
    private readonly float gamma;
    private readonly int[] supportVectors;

    // The support vectors in column form, padded to at least the length of z.
    private readonly Matrix supportColumns;

    private LeastSquaresSvm(Matrix vectors, float[] targets, int maxSupportVectors)
    {
        this.targets = targets;
        scaling = Standardization.Estimate(vectors).ToProjection(normalizeVariance: true)
            ?? new FeatureProjection(0, new Matrix(1, vectors.ColumnCount + 1));
        points = new KernelPoints(scaling.Apply(vectors).View, isLinear: false);
        gamma = SvmHyperparameters.ScaledToData(points, Cost, RelativeGamma).Gamma;
        supportVectors = ClassExamples.EvenlySpacedIndices(points.Count, maxSupportVectors);
        supportColumns = new Matrix(points.Rows.ColumnCount, Panel.PaddedWidth(ExpandedLength));
        foreach ((int column, int row) in supportVectors.Index())
        {
            points.ToColumn(points.Rows[row], supportColumns.Values[column..], supportColumns.ColumnCount);
        }
    }

    // The layout of z.
    private int BiasIndex => supportVectors.Length;

    private int TargetIndex => supportVectors.Length + 1;

    private int ExpandedLength => supportVectors.Length + 2;

    /// <summary>
    /// Returns the regressor trained on all vectors, and each vector's estimate by a regressor trained on the other folds.
    /// </summary>
    public static (SvmRegressor Regressor, float[] HeldOutEstimates) Fit(
        Matrix vectors, float[] targets, int[] folds, int maxSupportVectors, Workers workers)
    {
        var problem = new LeastSquaresSvm(vectors, targets, maxSupportVectors);
        int[][] rowsOfFold = [.. Enumerable.Range(0, vectors.RowCount).GroupBy(row => folds[row]).Select(rows => rows.ToArray())];
        var foldScatters = new Matrix<double>[rowsOfFold.Length];
        workers.ForEach(rowsOfFold.Length, fold => foldScatters[fold] = problem.Scatter(rowsOfFold[fold]));
        Matrix<double> equations = foldScatters.Aggregate(problem.PenaltyMatrix(), (sum, scatter) => sum + scatter);

        var heldOutEstimates = new float[vectors.RowCount];
        workers.ForEach(rowsOfFold.Length, fold =>
        {
            float[] estimates = problem.Solve(equations - foldScatters[fold]).Predict(vectors);
            foreach (int row in rowsOfFold[fold])
            {
                heldOutEstimates[row] = estimates[row];
            }
        });
        return (problem.Solve(equations), heldOutEstimates);
    }

    // The kernel values between the given points (rows) and the support vectors (columns).
    private Matrix KernelRows(int[] rows)
    {
        var kernel = new Matrix(rows.Length, supportColumns.ColumnCount);
        MatrixProduct.Multiply(points.Rows.View, rows, supportColumns.View, kernel.Values);
        points.ToKernelValues(kernel.Values, gamma, kernel.Values);
        return kernel;
    }

    // The function's squared norm over C, as a quadratic form in the coefficients.
    private Matrix<double> PenaltyMatrix()
    {
        Matrix kernel = KernelRows(supportVectors);
        return CreateMatrix.Dense<double>(ExpandedLength, ExpandedLength, (row, column) =>
        {
            if (row >= BiasIndex || column >= BiasIndex)
            {
                return row == column ? BiasPenalty : 0;
            }

            double jitter = row == column ? DiagonalJitter : 0;
            return (kernel[row, column] + jitter) / Cost;
        });
    }

    // Σ z zᵀ over the given points. Each block is multiplied in single precision, and the blocks are summed in double.
    private Matrix<double> Scatter(int[] rows)
    {
        int length = ExpandedLength;
        var blockScatter = new Matrix(supportColumns.ColumnCount, supportColumns.ColumnCount);
        var totals = new double[length * length];
        foreach (int[] block in rows.Chunk(BlockRows))
        {
            Matrix expanded = KernelRows(block);
            TensorPrimitives.Subtract(expanded.Values, KernelOffset, expanded.Values);
            for (int i = 0; i < block.Length; i++)
            {
                expanded[i, BiasIndex] = 1;
                expanded[i, TargetIndex] = targets[block[i]];
            }

            MatrixProduct.Multiply(expanded.View.Transposed, expanded.View, blockScatter.Values);
            for (int i = 0; i < length; i++)
            {
                VectorMath.AddTo(totals.AsSpan(i * length, length), blockScatter[i]);
            }
        }

        return CreateMatrix.Dense(length, length, totals);
    }

    private SvmRegressor Solve(Matrix<double> equations)
    {
        int unknownCount = supportVectors.Length + 1;
        Matrix<double> leftSide = equations.SubMatrix(0, unknownCount, 0, unknownCount);
        Vector<double> rightSide = equations.Column(TargetIndex, 0, unknownCount);
        Vector<double> solution = leftSide.LU().Solve(rightSide);

        // The offset that was subtracted from the kernel values moves into the bias.
        IEnumerable<double> weights = solution.SkipLast(1);
        double bias = solution[BiasIndex] - (KernelOffset * weights.Sum());
        float[] coefficients = [.. weights.Select(weight => (float)weight)];
        var svm = new BinarySvm(supportVectors, coefficients, (float)bias, gamma) { Cost = Cost };
        return new SvmRegressor(scaling, SupportVectorStore.Create(points, [svm]));
    }
}
