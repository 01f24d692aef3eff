using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>Computes the value and the gradient of a <see cref="MarginObjective"/> at a solver's current model.</summary>
/// <remarks>
/// The work has two parallel phases. First the threads take examples, and find the derivatives by the ellipsoids' scores. Then
/// they take ellipsoids, and turn those derivatives into derivatives by the coefficients. Each ellipsoid sums its examples in
/// order, so the result does not depend on the number of threads.
/// </remarks>
/// <param name="model">The model, which the solver changes in place between evaluations.</param>
/// <param name="objective">The function to minimise.</param>
/// <param name="quantum">The quantum with which <see cref="Gradients"/> subsamples small derivatives.</param>
/// <param name="workers">The threads.</param>
internal sealed class MarginGradient(MarginModel model, MarginObjective objective, float quantum, Workers workers)
{
    // Bounds the memory for the derivatives that wait between the two phases.
    private const int MaxExamplesPerBatch = 256;

    // A prime that spreads the seeds of consecutive examples apart.
    private const int SeedStride = 7919;

    private readonly Ellipsoids ellipsoids = model.Ellipsoids;
    private readonly double[] totals = new double[model.Ellipsoids.MutableCoefficients.Values.Length + model.Weights.Length];

    // One result for each example of the current batch. They are reused from batch to batch.
    private readonly List<ExampleResult> results = [];
    private readonly BufferPool<Buffers> bufferPool = new(() => new Buffers(
        objective.CreateLoss(),
        new EllipsoidScores(model.Ellipsoids),
        new Gradients(model.Ellipsoids.Count, quantum),
        new ScatterAccumulator(model.Ellipsoids.Dimension)));

    /// <summary>The whole gradient: the derivatives by all the ellipsoids' coefficients, and then those by the weights.</summary>
    public Span<double> Totals => totals;

    /// <summary>The derivatives by the weights.</summary>
    public Span<double> WeightGradients => totals.AsSpan(ellipsoids.MutableCoefficients.Values.Length);

    /// <summary>The derivatives by one ellipsoid's coefficients.</summary>
    public Span<double> OfEllipsoid(int ellipsoid)
    {
        int coefficientCount = ellipsoids.MutableCoefficients.ColumnCount;
        return totals.AsSpan(ellipsoid * coefficientCount, coefficientCount);
    }

    /// <summary>Returns the objective on the examples, and replaces <see cref="Totals"/> by its gradient.</summary>
    /// <param name="examples">At least one example.</param>
    /// <param name="seed">Seeds the subsampling of small derivatives.</param>
    public double Evaluate(MarginExample[] examples, int seed)
    {
        double frameCount = examples.Sum(example => (long)example.Frames.RowCount);
        double loss = 0;
        WeightGradients.Clear();
        for (int first = 0; first < examples.Length; first += MaxExamplesPerBatch)
        {
            MarginExample[] batch = examples[first..Math.Min(examples.Length, first + MaxExamplesPerBatch)];
            EvaluateExamples(batch, seed + first);
            foreach (ExampleResult result in results.Take(batch.Length))
            {
                loss += result.Loss;
                TensorPrimitives.MultiplyAdd(result.WeightGradients, 1 / frameCount, WeightGradients, WeightGradients);
            }

            AddOuterProducts(batch, (float)(1 / frameCount), clearFirst: first == 0);
        }

        return (loss / frameCount) + AddRegularization();
    }

    // The first phase, which fills the results.
    private void EvaluateExamples(MarginExample[] batch, int seed)
    {
        while (results.Count < batch.Length)
        {
            results.Add(new ExampleResult(new OccupanciesByState(ellipsoids.Count), new double[model.Weights.Length]));
        }

        // The longest examples go first, so that the threads finish together.
        int[] longestFirst = [.. Enumerable.Range(0, batch.Length).OrderByDescending(i => batch[i].Frames.RowCount)];
        workers.ForEach(batch.Length, bufferPool, (job, buffers) =>
        {
            int index = longestFirst[job];
            MarginExample example = batch[index];
            ExampleResult result = results[index];
            buffers.Scores.Load(example.Frames.View);
            buffers.Gradients.Reset((seed + index) * SeedStride);
            Array.Clear(result.WeightGradients);
            result.Loss =
                buffers.Loss.Evaluate(example, buffers.Scores, model.Weights, buffers.Gradients, result.WeightGradients);
            result.GradientsByEllipsoid.Sort(buffers.Gradients.Entries);
        });
    }

    // The second phase. A score is linear in the coefficients, so its gradient by them is the outer product z zᵀ of its frame.
    private void AddOuterProducts(MarginExample[] batch, float scale, bool clearFirst) =>
        workers.ForEach(ellipsoids.Count, bufferPool, (ellipsoid, buffers) =>
        {
            Span<double> sums = OfEllipsoid(ellipsoid);
            if (clearFirst)
            {
                sums.Clear();
            }

            for (int i = 0; i < batch.Length; i++)
            {
                foreach (Occupancy gradient in results[i].GradientsByEllipsoid[ellipsoid])
                {
                    buffers.Scatter.Add(batch[i].Frames[gradient.Frame], scale * gradient.Weight, sums);
                }
            }

            buffers.Scatter.Flush(sums);
        });

    // Adds the gradients of the regularisers, and returns their value.
    private double AddRegularization()
    {
        double penalty = 0;
        for (int ellipsoid = 0; ellipsoid < ellipsoids.Count; ellipsoid++)
        {
            for (int i = 0; i < ellipsoids.Dimension; i++)
            {
                // A diagonal coefficient is −Φᵢᵢ, hence the subtractions.
                int diagonal = ScatterAccumulator.PackedIndex(i, i);
                penalty -= objective.TracePenalty * ellipsoids.MutableCoefficients[ellipsoid, diagonal];
                OfEllipsoid(ellipsoid)[diagonal] -= objective.TracePenalty;
            }
        }

        for (int i = 0; i < objective.WeightDecay.Length; i++)
        {
            penalty += 0.5 * objective.WeightDecay[i] * model.Weights[i] * model.Weights[i];
            WeightGradients[i] += objective.WeightDecay[i] * model.Weights[i];
        }

        if (objective.NormPenalty > 0)
        {
            penalty += AddNormPenalty(ellipsoids.MutableCoefficients.Values, totals);
            penalty += AddNormPenalty(model.Weights, WeightGradients);
        }

        return penalty;
    }

    private double AddNormPenalty(ReadOnlySpan<float> values, Span<double> gradients)
    {
        double sumOfSquares = 0;
        for (int i = 0; i < values.Length; i++)
        {
            sumOfSquares += (double)values[i] * values[i];
            gradients[i] += objective.NormPenalty * values[i];
        }

        return 0.5 * objective.NormPenalty * sumOfSquares;
    }

    /// <summary>One thread's loss function and work buffers.</summary>
    private sealed record Buffers(IMarginLoss Loss, EllipsoidScores Scores, Gradients Gradients, ScatterAccumulator Scatter);

    /// <summary>One example's loss, with its derivatives by the ellipsoids' scores and by the weights.</summary>
    private sealed record ExampleResult(OccupanciesByState GradientsByEllipsoid, double[] WeightGradients)
    {
        public double Loss { get; set; }
    }
}
