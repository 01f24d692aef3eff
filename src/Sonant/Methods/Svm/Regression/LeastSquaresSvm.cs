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
    /// <summary>The C of <see cref="Fit"/>: the weight of the squared errors against the function's squared norm.</summary>
    public const float Cost = 0.3f;

    /// <summary>The γ of <see cref="Fit"/> times the total variance of the standardised vectors.</summary>
    public const float RelativeGamma = 0.5f;

    /// <summary>The amount added to the diagonal of the support vectors' kernel matrix, which is nearly singular.</summary>
    public const double DiagonalJitter = 0.01;

    // The bias has just enough of a penalty to keep the equations solvable.
    private const double BiasPenalty = 1e-6;

    // A typical kernel value. It is subtracted from every kernel value in z, so that their products keep more digits.
    private const float KernelOffset = 0.35f;

    private const int BlockRows = 240;

    private readonly KernelPoints points;
    private readonly int[] trainingRows;
    private readonly Func<int, float> targetOf;
    private readonly SvmHyperparameters parameters;
    private readonly int[] supportVectors;

    // The support vectors in column form, padded to at least the length of z.
    private readonly Matrix supportColumns;

    /// <param name="points">The points that all rows refer to.</param>
    /// <param name="trainingRows">The distinct points to train on.</param>
    /// <param name="targetOf">Gives the target of a row.</param>
    /// <param name="parameters">C and γ.</param>
    /// <param name="maxSupportVectors">The number of evenly spaced training rows that become support vectors.</param>
    public LeastSquaresSvm(
        KernelPoints points, int[] trainingRows, Func<int, float> targetOf, SvmHyperparameters parameters, int maxSupportVectors)
    {
        this.points = points;
        this.trainingRows = trainingRows;
        this.targetOf = targetOf;
        this.parameters = parameters;
        supportVectors = [.. ClassExamples.EvenlySpaced(trainingRows, maxSupportVectors).Order()];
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
    /// Standardises the vectors. Returns the regressor trained on all of them, and each one's estimate by a regressor trained on
    /// the other folds.
    /// </summary>
    public static (SvmRegressor Regressor, float[] HeldOutEstimates) Fit(
        Matrix vectors, float[] targets, int[] folds, int maxSupportVectors, Workers workers)
    {
        FeatureProjection scaling = Standardization.Estimate(vectors).ToProjection(normalizeVariance: true)
            ?? new FeatureProjection(0, new Matrix(1, vectors.ColumnCount + 1));
        var points = new KernelPoints(scaling.Apply(vectors).View, isLinear: false);
        var parameters = SvmHyperparameters.ScaledToData(points, Cost, RelativeGamma);
        int[] rows = [.. Enumerable.Range(0, points.Count)];
        var problem = new LeastSquaresSvm(points, rows, row => targets[row], parameters, maxSupportVectors);
        (BinarySvm svm, float[] heldOutEstimates) = problem.CrossValidate(row => folds[row], workers);
        return (new SvmRegressor(scaling, SupportVectorStore.Create(points, [svm])), heldOutEstimates);
    }

    /// <summary>
    /// Returns the SVM of all training rows and, in the order of those rows, each one's estimate by an SVM of the other folds.
    /// </summary>
    public (BinarySvm Svm, float[] HeldOutEstimates) CrossValidate(Func<int, int> foldOf, Workers workers)
    {
        int[][] positionsOfFold =
            [.. Enumerable.Range(0, trainingRows.Length).GroupBy(i => foldOf(trainingRows[i])).Select(fold => fold.ToArray())];
        int[] RowsOf(int fold) => Array.ConvertAll(positionsOfFold[fold], i => trainingRows[i]);

        var foldScatters = new Matrix<double>[positionsOfFold.Length];
        workers.ForEach(foldScatters.Length, fold => foldScatters[fold] = Scatter(RowsOf(fold)));
        Matrix<double> equations = foldScatters.Aggregate(PenaltyMatrix(), (sum, scatter) => sum + scatter);

        var heldOutEstimates = new float[trainingRows.Length];
        workers.ForEach(foldScatters.Length, fold =>
        {
            BinarySvm svm = Solve(equations - foldScatters[fold]);
            Span<float> estimates = new KernelColumns(points, workers.SingleThreaded).DecisionValues(svm, RowsOf(fold));
            for (int i = 0; i < estimates.Length; i++)
            {
                heldOutEstimates[positionsOfFold[fold][i]] = estimates[i];
            }
        });
        return (Solve(equations), heldOutEstimates);
    }

    // The kernel values between the given points (rows) and the support vectors (columns).
    private Matrix KernelRows(int[] rows)
    {
        var kernel = new Matrix(rows.Length, supportColumns.ColumnCount);
        MatrixProduct.Multiply(points.Rows.View, rows, supportColumns.View, kernel.Values);
        points.ToKernelValues(kernel.Values, parameters.Gamma, kernel.Values);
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
            return (kernel[row, column] + jitter) / parameters.Cost;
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
                expanded[i, TargetIndex] = targetOf(block[i]);
            }

            MatrixProduct.Multiply(expanded.View.Transposed, expanded.View, blockScatter.Values);
            for (int i = 0; i < length; i++)
            {
                VectorMath.AddTo(totals.AsSpan(i * length, length), blockScatter[i]);
            }
        }

        return CreateMatrix.Dense(length, length, totals);
    }

    private BinarySvm Solve(Matrix<double> equations)
    {
        int unknownCount = supportVectors.Length + 1;
        Matrix<double> leftSide = equations.SubMatrix(0, unknownCount, 0, unknownCount);
        Vector<double> rightSide = equations.Column(TargetIndex, 0, unknownCount);
        Vector<double> solution = leftSide.LU().Solve(rightSide);

        // The offset that was subtracted from the kernel values moves into the bias.
        IEnumerable<double> weights = solution.SkipLast(1);
        double bias = solution[BiasIndex] - (KernelOffset * weights.Sum());
        float[] coefficients = [.. weights.Select(weight => (float)weight)];
        return new BinarySvm(supportVectors, coefficients, (float)bias, parameters.Gamma) { Cost = parameters.Cost };
    }
}
