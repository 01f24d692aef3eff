using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>A machine whose decision is a number to be estimated. Immutable.</summary>
/// <param name="Scaling">From a vector to what the machine compares.</param>
/// <param name="Store">The one machine.</param>
internal sealed record SvmRegressor(FeatureProjection Scaling, SupportVectorStore Store)
{
    public float[] Predict(Matrix vectors)
    {
        (Matrix scaled, BatchDecisionPlan.Evaluator block, var values) =
            (Scaling.Apply(vectors), Store.DecisionPlan.CreateEvaluator(), new float[vectors.RowCount]);
        for (int first = 0; first < values.Length; first += Panel.Width)
        {
            int count = Math.Min(Panel.Width, values.Length - first);
            block.DecisionValues(scaled.View.RowRange(first, count))[0][..count].CopyTo(values.AsSpan(first));
        }

        return values;
    }
}

/// <summary>
/// The least-squares support vector machine with the radial kernel, on a fixed subset of the vectors. It minimises the squared
/// errors plus the squared norm of the function over C. Unlike the hinge, that estimates a mean.
/// </summary>
internal static class LeastSquaresSvm
{
    public const float Cost = 0.3f, RelativeGamma = 0.5f;

    /// <summary>Is added to the diagonal of the subset's kernel, which is near singular.</summary>
    public const double DiagonalJitter = 0.01;

    private const int BlockRows = 240;

    // A typical kernel value, which is taken off all of them so that their products keep more digits.
    private const float KernelOffset = 0.35f;

    /// <summary>The machine of all the vectors, and each vector's estimate by a machine of the other folds.</summary>
    public static (SvmRegressor Machine, float[] HeldOut) Fit(
        Matrix vectors, float[] targets, int[] folds, int maxSupportVectors, Workers workers)
    {
        FeatureProjection scaling =
            Standardization.Estimate(vectors).ToProjection(normalizeVariance: true) ?? new FeatureProjection(0, new Matrix(1, vectors.ColumnCount + 1));
        var points = new KernelPoints(scaling.Apply(vectors).View, isLinear: false);
        (int[] chosen, float gamma) = (ClassExamples.EvenlySpacedIndices(points.Count, maxSupportVectors), SvmHyperparameters.ScaledToData(points, Cost, RelativeGamma).Gamma);
        var columns = new Matrix(points.Rows.ColumnCount, Panel.PaddedWidth(chosen.Length + 2));
        foreach ((int index, int row) in chosen.Index())
        {
            points.ToColumn(points.Rows[row], columns.Values[index..], columns.ColumnCount);
        }

        int[][] members = [.. Enumerable.Range(0, points.Count).GroupBy(row => folds[row]).Select(fold => fold.ToArray())];
        var sums = new Matrix<double>[members.Length];
        workers.ForEach(sums.Length, fold => sums[fold] = Products(members[fold]));
        Matrix kernel = Kernel(chosen);
        double Penalty(int i, int j) =>
            Math.Max(i, j) < chosen.Length ? (kernel[i, j] + (i == j ? DiagonalJitter : 0)) / Cost : i == j ? 1e-6 : 0;
        Matrix<double> all = sums.Aggregate(
            CreateMatrix.Dense<double>(chosen.Length + 2, chosen.Length + 2, Penalty), (one, other) => one + other);

        var heldOut = new float[points.Count];
        workers.ForEach(sums.Length, fold =>
        {
            float[] estimates = Solve(all - sums[fold]).Predict(vectors);
            Array.ForEach(members[fold], row => heldOut[row] = estimates[row]);
        });
        return (Solve(all), heldOut);

        Matrix Kernel(int[] rows)
        {
            var values = new Matrix(rows.Length, columns.ColumnCount);
            MatrixProduct.Multiply(points.Rows.View, rows, columns.View, values.Values);
            points.ToKernelValues(values.Values, gamma, values.Values);
            return values;
        }

        // Σ z zᵀ, where z is a vector's kernel values, 1 and its target.
        Matrix<double> Products(int[] rows)
        {
            (int size, var product) = (chosen.Length + 2, new Matrix(columns.ColumnCount, columns.ColumnCount));
            var totals = new double[size * size];
            foreach (int[] block in rows.Chunk(BlockRows))
            {
                Matrix terms = Kernel(block);
                TensorPrimitives.Subtract(terms.Values, KernelOffset, terms.Values);
                for (int i = 0; i < block.Length; i++)
                {
                    (terms[i, size - 2], terms[i, size - 1]) = (1, targets[block[i]]);
                }

                MatrixProduct.Multiply(terms.View.Transposed, terms.View, product.Values);
                for (int i = 0; i < size; i++)
                {
                    VectorMath.AddTo(totals.AsSpan(i * size, size), product[i]);
                }
            }

            return CreateMatrix.Dense(size, size, totals);
        }

        SvmRegressor Solve(Matrix<double> products)
        {
            int size = chosen.Length + 1;
            Vector<double> weights = products.SubMatrix(0, size, 0, size).LU().Solve(products.Column(size, 0, size));
            double bias = weights[size - 1] - (KernelOffset * weights.SkipLast(1).Sum());
            var machine =
                new BinarySvm(chosen, [.. weights.SkipLast(1).Select(weight => (float)weight)], (float)bias, gamma) { Cost = Cost };
            return new SvmRegressor(scaling, SupportVectorStore.Create(points, [machine]));
        }
    }
}
