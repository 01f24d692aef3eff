using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;

namespace Sonant.LargeMargin;

/// <summary>
/// Adam (Kingma and Ba 2015) on the square roots, over minibatches. A pass gives the mean of the models that it went through,
/// which is positive semidefinite as they are.
/// </summary>
internal sealed class StochasticSolver : IMarginSolver
{
    private const float FirstMomentDecay = 0.8f, SecondMomentDecay = 0.995f, GradientQuantum = 0.05f;
    private const int MinStepsPerPass = 50, MaxMinibatchFrames = 4000;

    private readonly MarginExample[] examples;
    private readonly MarginSolverSettings settings;
    private readonly Workers workers;
    private readonly FactoredEllipsoids factored;
    private readonly AffinePerturbation? perturbation;
    private readonly MarginModel current;
    private readonly MarginGradient gradient;
    private readonly float[] parameters, parameterGradients, firstMoments, secondMoments;
    private readonly int stepsPerPass;

    public StochasticSolver(
        MarginModel start, MarginObjective objective, MarginExample[] examples, MarginSolverSettings settings, Workers workers)
    {
        (this.examples, this.settings, this.workers, current, factored) = (examples, settings, workers, start.Copy(), new(start));
        gradient = new MarginGradient(current, objective, GradientQuantum, workers);
        perturbation = settings.PerturbationStrength > 0
            ? new AffinePerturbation(examples, settings.PerturbationStrength, settings.FeatureBlockCount)
            : null;
        parameters = [.. factored.InitialParameters];
        (parameterGradients, firstMoments, secondMoments) = (new float[parameters.Length], new float[parameters.Length], new float[parameters.Length]);
        long frames = examples.Sum(example => (long)example.Frames.RowCount);
        stepsPerPass = (int)Math.Min(examples.Length, Math.Max(MinStepsPerPass, frames / MaxMinibatchFrames));
    }

    public int Patience => 3;

    public float[][] CheckpointState => [parameters, firstMoments, secondMoments];

    public (MarginModel Model, double Objective) RunPass(int pass)
    {
        MarginExample[] order = [.. examples];
        var random = new Random(unchecked((settings.Seed * 1009) + pass));
        random.Shuffle(order);
        workers.ForEach(factored.PartCount, part => factored.UpdateModel(part, parameters, current));
        Ellipsoids shape = current.Ellipsoids;
        var mean = new MarginModel(
            Ellipsoids.Zeros(shape.Dimension, shape.StateCount, shape.MaxComponentsPerState), new float[current.Weights.Length]);
        double objective = 0;
        for (int step = 0; step < stepsPerPass; step++)
        {
            int time = (pass * stepsPerPass) + step + 1;
            MarginExample[] batch = order[(int)((long)step * order.Length / stepsPerPass)..(int)((step + 1L) * order.Length / stepsPerPass)];
            objective += gradient.Evaluate(perturbation?.Apply(batch, random, workers) ?? batch, time * 257) / stepsPerPass;
            if (!double.IsFinite(objective) || !TryStep(time, mean))
            {
                return (mean, double.NaN);
            }

            workers.Progress.Advance(1.0 / stepsPerPass);
        }

        return (mean, objective);
    }

    // False when the model has left the range in which it can be scored.
    private bool TryStep(int stepNumber, MarginModel averagedModel)
    {
        // The rate falls in a straight line to a tenth.
        double progress = (double)stepNumber / (settings.MaxPasses * stepsPerPass);
        float rate = (float)(settings.LearningRate * (1 - (0.9 * progress))
            * Math.Sqrt(1 - Math.Pow(SecondMomentDecay, stepNumber)) / (1 - Math.Pow(FirstMomentDecay, stepNumber)));
        bool inRange = true;
        workers.ForEach(factored.PartCount, part =>
        {
            factored.Backpropagate(part, parameters, gradient, parameterGradients.AsSpan(factored.RangeOf(part)));
            ApplyAdamUpdate(factored.RangeOf(part), rate);
            factored.UpdateModel(part, parameters, current);
            Span<float> built = PartOf(current, part), sum = PartOf(averagedModel, part);
            TensorPrimitives.MultiplyAdd(built, 1f / stepsPerPass, sum, sum);
            if (!Ellipsoids.AreInRange(built))
            {
                inRange = false;
            }
        });
        return inRange;
    }

    private static Span<float> PartOf(MarginModel model, int part) =>
        part < model.Ellipsoids.Count ? model.Ellipsoids.MutableCoefficients[part] : model.Weights;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyAdamUpdate(Range range, float rate)
    {
        Span<float> slope = parameterGradients.AsSpan(range), mean = firstMoments.AsSpan(range), square = secondMoments.AsSpan(range);

        // A slope that stays at zero would let the averages decay into denormal numbers, which are slow.
        TensorPrimitives.Add(slope, 1e-15f, slope);
        TensorPrimitives.Lerp(slope, mean, FirstMomentDecay, mean);
        TensorPrimitives.Multiply(slope, slope, slope);
        TensorPrimitives.Lerp(slope, square, SecondMomentDecay, square);
        TensorPrimitives.Sqrt(square, slope);
        TensorPrimitives.Add(slope, 1e-7f, slope);
        TensorPrimitives.Divide(mean, slope, slope);
        TensorPrimitives.MultiplyAdd(slope, -rate, parameters.AsSpan(range), parameters.AsSpan(range));
    }
}
