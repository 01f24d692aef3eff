using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The objective and its gradient at a model that a solver changes in place. Threads first share out the examples, for their
/// slopes, and then the ellipsoids, each of which sums its own in order; so no sum depends on the threads.
/// </summary>
/// <param name="model">The solver's model.</param>
/// <param name="objective">What to minimise.</param>
/// <param name="quantum">As in <see cref="Gradients"/>.</param>
/// <param name="workers">The threads.</param>
internal sealed class MarginGradient(MarginModel model, MarginObjective objective, float quantum, Workers workers)
{
    private const int MaxExamplesPerBatch = 256;

    private readonly Ellipsoids ellipsoids = model.Ellipsoids;
    private readonly double[] totals = new double[model.Ellipsoids.MutableCoefficients.Values.Length + model.Weights.Length];
    private readonly List<ExampleResult> results = [];
    private readonly BufferPool<Buffers> buffers = new(() => new Buffers(
        objective.CreateLoss(),
        new EllipsoidScores(model.Ellipsoids),
        new Gradients(model.Ellipsoids.Count, quantum),
        new ScatterAccumulator(model.Ellipsoids.Dimension)));

    /// <summary>The derivatives by the ellipsoids' coefficients, and then by the weights.</summary>
    public Span<double> Totals => totals;

    public Span<double> WeightGradients => totals.AsSpan(ellipsoids.MutableCoefficients.Values.Length);

    public Span<double> OfEllipsoid(int ellipsoid) => totals.AsSpan(ellipsoid * ellipsoids.MutableCoefficients.ColumnCount, ellipsoids.MutableCoefficients.ColumnCount);

    /// <summary>Returns the objective on the examples, and replaces the gradient.</summary>
    /// <param name="examples">At least one.</param>
    /// <param name="seed">Varies the sample of small slopes.</param>
    public double Evaluate(MarginExample[] examples, int seed)
    {
        double loss = 0, frames = examples.Sum(example => (long)example.Frames.RowCount);
        WeightGradients.Clear();
        for (int first = 0; first < examples.Length; first += MaxExamplesPerBatch)
        {
            MarginExample[] batch = examples[first..Math.Min(examples.Length, first + MaxExamplesPerBatch)];
            EvaluateExamples(batch, seed + first);
            foreach (ExampleResult outcome in results.Take(batch.Length))
            {
                loss += outcome.Loss;
                TensorPrimitives.MultiplyAdd(outcome.WeightGradients, 1 / frames, WeightGradients, WeightGradients);
            }

            AddOuterProducts(batch, (float)(1 / frames), clearFirst: first == 0);
        }

        return (loss / frames) + AddRegularization();
    }

    private void EvaluateExamples(MarginExample[] batch, int seed)
    {
        while (results.Count < batch.Length)
        {
            results.Add(new ExampleResult(new OccupanciesByState(ellipsoids.Count), new double[model.Weights.Length]));
        }

        // The longest go first, so that the threads end together.
        int[] order = [.. Enumerable.Range(0, batch.Length).OrderByDescending(i => batch[i].Frames.RowCount)];
        workers.ForEach(batch.Length, buffers, (job, own) =>
        {
            (MarginExample example, ExampleResult outcome) = (batch[order[job]], results[order[job]]);
            own.Scores.Load(example.Frames.View);
            own.Gradients.Reset((seed + order[job]) * 7919);
            Array.Clear(outcome.WeightGradients);
            outcome.Loss = own.Loss.Evaluate(example, own.Scores, model.Weights, own.Gradients, outcome.WeightGradients);
            outcome.GradientsByEllipsoid.Sort(own.Gradients.Entries);
        });
    }

    private void AddOuterProducts(MarginExample[] batch, float scale, bool clearFirst) =>
        workers.ForEach(ellipsoids.Count, buffers, (ellipsoid, own) =>
        {
            Span<double> sums = OfEllipsoid(ellipsoid);
            if (clearFirst)
            {
                sums.Clear();
            }

            for (int i = 0; i < batch.Length; i++)
            {
                foreach (Occupancy slope in results[i].GradientsByEllipsoid[ellipsoid])
                {
                    own.Scatter.Add(batch[i].Frames[slope.Frame], scale * slope.Weight, sums);
                }
            }

            own.Scatter.Flush(sums);
        });

    // A diagonal coefficient is minus that element of Φ.
    private double AddRegularization()
    {
        double price = 0;
        for (int ellipsoid = 0; ellipsoid < ellipsoids.Count; ellipsoid++)
        {
            for (int i = 0; i < ellipsoids.Dimension; i++)
            {
                price -= objective.TracePenalty * ellipsoids.MutableCoefficients[ellipsoid, ScatterAccumulator.PackedIndex(i, i)];
                OfEllipsoid(ellipsoid)[ScatterAccumulator.PackedIndex(i, i)] -= objective.TracePenalty;
            }
        }

        for (int i = 0; i < objective.WeightDecay.Length; i++)
        {
            price += 0.5 * objective.WeightDecay[i] * model.Weights[i] * model.Weights[i];
            WeightGradients[i] += objective.WeightDecay[i] * model.Weights[i];
        }

        return price;
    }

    private sealed record Buffers(IMarginLoss Loss, EllipsoidScores Scores, Gradients Gradients, ScatterAccumulator Scatter);

    private sealed record ExampleResult(OccupanciesByState GradientsByEllipsoid, double[] WeightGradients)
    {
        public double Loss { get; set; }
    }
}
