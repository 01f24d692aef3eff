using System.Numerics.Tensors;
using Sonant.Acoustics;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>
/// The objective and its gradient at a model that a solver changes in place. Threads first share out the examples, for their
/// slopes, and then the ellipsoids, each of which sums its own in order; so no sum depends on the threads.
/// </summary>
/// <param name="model">The solver's model.</param>
/// <param name="objective">What to minimise.</param>
/// <param name="grain">As in <see cref="Slopes"/>.</param>
/// <param name="workers">The threads.</param>
internal sealed class MarginGradient(MarginModel model, MarginObjective objective, float grain, Workers workers)
{
    private const int MostExamplesAtOnce = 256;

    private readonly Ellipsoids ellipsoids = model.Ellipsoids;
    private readonly double[] totals = new double[model.Ellipsoids.Rows.Values.Length + model.Weights.Length];
    private readonly List<Outcome> outcomes = [];
    private readonly Pool<Buffers> buffers = new(() => new Buffers(
        objective.CreateLoss(),
        new EllipsoidScores(model.Ellipsoids),
        new Slopes(model.Ellipsoids.Count, grain),
        new Scatter(model.Ellipsoids.Dimension)));

    /// <summary>The derivatives by the ellipsoids' coefficients, and then by the weights.</summary>
    public Span<double> Totals => totals;

    public Span<double> OfWeights => totals.AsSpan(ellipsoids.Rows.Values.Length);

    public Span<double> Of(int ellipsoid) => totals.AsSpan(ellipsoid * ellipsoids.Rows.Columns, ellipsoids.Rows.Columns);

    /// <summary>Returns the objective on the examples, and replaces the gradient.</summary>
    /// <param name="examples">At least one.</param>
    /// <param name="seed">Varies the sample of small slopes.</param>
    public double Evaluate(Example[] examples, int seed)
    {
        double loss = 0, frames = examples.Sum(example => (long)example.Frames.Rows);
        OfWeights.Clear();
        for (int first = 0; first < examples.Length; first += MostExamplesAtOnce)
        {
            Example[] batch = examples[first..Math.Min(examples.Length, first + MostExamplesAtOnce)];
            FindSlopes(batch, seed + first);
            foreach (Outcome outcome in outcomes.Take(batch.Length))
            {
                loss += outcome.Loss;
                TensorPrimitives.MultiplyAdd(outcome.WeightSlopes, 1 / frames, OfWeights, OfWeights);
            }

            AddOuterProducts(batch, (float)(1 / frames), clears: first == 0);
        }

        return (loss / frames) + Regularize();
    }

    private void FindSlopes(Example[] batch, int seed)
    {
        while (outcomes.Count < batch.Length)
        {
            outcomes.Add(new Outcome(new OccupancyGroups(ellipsoids.Count), new double[model.Weights.Length]));
        }

        // The longest go first, so that the threads end together.
        int[] order = [.. Enumerable.Range(0, batch.Length).OrderByDescending(i => batch[i].Frames.Rows)];
        workers.ForEach(batch.Length, buffers, (job, own) =>
        {
            (Example example, Outcome outcome) = (batch[order[job]], outcomes[order[job]]);
            own.Scores.Load(example.Frames.View);
            own.Slopes.Clear((seed + order[job]) * 7919);
            Array.Clear(outcome.WeightSlopes);
            outcome.Loss = own.Loss.Evaluate(example, own.Scores, model.Weights, own.Slopes, outcome.WeightSlopes);
            outcome.Slopes.Sort(own.Slopes.Kept);
        });
    }

    private void AddOuterProducts(Example[] batch, float scale, bool clears) =>
        workers.ForEach(ellipsoids.Count, buffers, (ellipsoid, own) =>
        {
            Span<double> sums = Of(ellipsoid);
            if (clears)
            {
                sums.Clear();
            }

            for (int i = 0; i < batch.Length; i++)
            {
                foreach (Occupancy slope in outcomes[i].Slopes[ellipsoid])
                {
                    own.Scatter.Add(batch[i].Frames[slope.Frame], scale * slope.Weight, sums);
                }
            }

            own.Scatter.Flush(sums);
        });

    // A diagonal coefficient is minus that element of Φ.
    private double Regularize()
    {
        double price = 0;
        for (int ellipsoid = 0; ellipsoid < ellipsoids.Count; ellipsoid++)
        {
            for (int i = 0; i < ellipsoids.Dimension; i++)
            {
                price -= objective.Trace * ellipsoids.Rows[ellipsoid, Scatter.IndexOf(i, i)];
                Of(ellipsoid)[Scatter.IndexOf(i, i)] -= objective.Trace;
            }
        }

        for (int i = 0; i < objective.Decay.Length; i++)
        {
            price += 0.5 * objective.Decay[i] * model.Weights[i] * model.Weights[i];
            OfWeights[i] += objective.Decay[i] * model.Weights[i];
        }

        return price;
    }

    private sealed record Buffers(IMarginLoss Loss, EllipsoidScores Scores, Slopes Slopes, Scatter Scatter);

    private sealed record Outcome(OccupancyGroups Slopes, double[] WeightSlopes)
    {
        public double Loss { get; set; }
    }
}
