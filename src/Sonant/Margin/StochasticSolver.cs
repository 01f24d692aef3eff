using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;

namespace Sonant.Margin;

/// <summary>
/// Adam (Kingma and Ba 2015) on the square roots, over minibatches. A pass gives the mean of the models that it went through,
/// which is positive semidefinite as they are.
/// </summary>
internal sealed class StochasticSolver : IMarginSolver
{
    private const float Momentum = 0.8f, Memory = 0.995f, Grain = 0.05f;
    private const int FewestSteps = 50, MostBatchFrames = 4000;

    private readonly Example[] examples;
    private readonly SolverSettings settings;
    private readonly Workers workers;
    private readonly SquareRoots roots;
    private readonly Perturbation? perturbation;
    private readonly MarginModel current;
    private readonly MarginGradient gradient;
    private readonly float[] parameters, slopes, means, squares;
    private readonly int steps;

    public StochasticSolver(
        MarginModel start, MarginObjective objective, Example[] examples, SolverSettings settings, Workers workers)
    {
        (this.examples, this.settings, this.workers, current, roots) = (examples, settings, workers, start.Copy(), new(start));
        gradient = new MarginGradient(current, objective, Grain, workers);
        perturbation = settings.Perturbation > 0
            ? new Perturbation(examples, settings.Perturbation, settings.FeatureBlocks)
            : null;
        parameters = [.. roots.Start];
        (slopes, means, squares) = (new float[parameters.Length], new float[parameters.Length], new float[parameters.Length]);
        long frames = examples.Sum(example => (long)example.Frames.Rows);
        steps = (int)Math.Min(examples.Length, Math.Max(FewestSteps, frames / MostBatchFrames));
    }

    public int Patience => 3;

    public float[][] State => [parameters, means, squares];

    public (MarginModel Model, double Objective) Pass(int pass)
    {
        Example[] order = [.. examples];
        var random = new Random(unchecked((settings.Seed * 1009) + pass));
        random.Shuffle(order);
        workers.ForEach(roots.Parts, part => roots.Build(part, parameters, current));
        Ellipsoids shape = current.Ellipsoids;
        var mean = new MarginModel(
            Ellipsoids.Blank(shape.Dimension, shape.StateCount, shape.LargestMixture), new float[current.Weights.Length]);
        double objective = 0;
        for (int step = 0; step < steps; step++)
        {
            int time = (pass * steps) + step + 1;
            Example[] batch = order[(int)((long)step * order.Length / steps)..(int)((step + 1L) * order.Length / steps)];
            objective += gradient.Evaluate(perturbation?.Apply(batch, random, workers) ?? batch, time * 257) / steps;
            if (!double.IsFinite(objective) || !Step(time, mean))
            {
                return (mean, double.NaN);
            }

            workers.Meter.Advance(1.0 / steps);
        }

        return (mean, objective);
    }

    // False when the model has left the range in which it can be scored.
    private bool Step(int time, MarginModel mean)
    {
        // The rate falls in a straight line to a tenth.
        double progress = (double)time / (settings.Passes * steps);
        float rate = (float)(settings.LearningRate * (1 - (0.9 * progress))
            * Math.Sqrt(1 - Math.Pow(Memory, time)) / (1 - Math.Pow(Momentum, time)));
        bool inRange = true;
        workers.ForEach(roots.Parts, part =>
        {
            roots.Differentiate(part, parameters, gradient, slopes.AsSpan(roots.RangeOf(part)));
            Update(roots.RangeOf(part), rate);
            roots.Build(part, parameters, current);
            Span<float> built = PartOf(current, part), sum = PartOf(mean, part);
            TensorPrimitives.MultiplyAdd(built, 1f / steps, sum, sum);
            if (!Ellipsoids.AreInRange(built))
            {
                inRange = false;
            }
        });
        return inRange;
    }

    private static Span<float> PartOf(MarginModel model, int part) =>
        part < model.Ellipsoids.Count ? model.Ellipsoids.Rows[part] : model.Weights;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(Range range, float rate)
    {
        Span<float> slope = slopes.AsSpan(range), mean = means.AsSpan(range), square = squares.AsSpan(range);

        // A slope that stays at zero would let the averages decay into denormal numbers, which are slow.
        TensorPrimitives.Add(slope, 1e-15f, slope);
        TensorPrimitives.Lerp(slope, mean, Momentum, mean);
        TensorPrimitives.Multiply(slope, slope, slope);
        TensorPrimitives.Lerp(slope, square, Memory, square);
        TensorPrimitives.Sqrt(square, slope);
        TensorPrimitives.Add(slope, 1e-7f, slope);
        TensorPrimitives.Divide(mean, slope, slope);
        TensorPrimitives.MultiplyAdd(slope, -rate, parameters.AsSpan(range), parameters.AsSpan(range));
    }
}
