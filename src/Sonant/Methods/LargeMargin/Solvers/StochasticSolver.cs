using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Minibatch training with Adam (Kingma and Ba 2015), on the parameters of <see cref="FactoredEllipsoids"/>. A pass returns the
/// average of the models after each of its steps. Each of those is positive semidefinite, so the average is too.
/// </summary>
internal sealed class StochasticSolver : IMarginSolver
{
    // Adam's β₁, β₂ and ε.
    private const float FirstMomentDecay = 0.8f;
    private const float SecondMomentDecay = 0.995f;
    private const float Epsilon = 1e-7f;

    // Over all the passes, the learning rate falls linearly by this fraction.
    private const double LearningRateDecay = 0.9;

    // The quantum with which Gradients subsamples small derivatives.
    private const float GradientQuantum = 0.05f;

    // A minibatch has about TargetMinibatchFrames on average, or fewer where a pass would otherwise have too few steps.
    private const int TargetMinibatchFrames = 4000;
    private const int MinStepsPerPass = 50;

    // Primes that spread the seeds of different runs, and of different steps, apart.
    private const int RunSeedStride = 1009;
    private const int StepSeedStride = 257;

    private readonly MarginSolverSettings settings;
    private readonly Workers workers;
    private readonly FactoredEllipsoids factored;
    private readonly AffinePerturbation? perturbation;
    private readonly MarginModel model;
    private readonly MarginGradient gradient;
    private readonly float[] parameters, parameterGradients;
    private readonly Adam adam;
    private readonly int stepsPerPass;

    public StochasticSolver(
        MarginModel start, MarginObjective objective, MarginExample[] examples, MarginSolverSettings settings, Workers workers)
    {
        this.settings = settings;
        this.workers = workers;
        model = start.Copy();
        factored = new FactoredEllipsoids(start);
        gradient = new MarginGradient(model, objective, GradientQuantum, workers);
        if (settings.PerturbationStrength > 0)
        {
            perturbation = new AffinePerturbation(
                AffinePerturbation.FeatureDeviationsOf(examples), settings.PerturbationStrength, settings.FeatureBlockCount);
        }

        parameters = [.. factored.InitialParameters];
        parameterGradients = new float[parameters.Length];
        adam = new Adam(parameters.Length, FirstMomentDecay, SecondMomentDecay, Epsilon);

        long frameCount = examples.Sum(example => (long)example.Frames.RowCount);
        stepsPerPass = (int)Math.Min(examples.Length, Math.Max(MinStepsPerPass, frameCount / TargetMinibatchFrames));
    }

    public int Patience => 3;

    public bool AllowsMoreExamples => true;

    public float[][] CheckpointState => [parameters, adam.FirstMoments, adam.SecondMoments];

    /// <remarks>There may be more examples than the solver was made with. The number of steps stays the same.</remarks>
    public (MarginModel Model, double Objective) RunPass(int pass, MarginExample[] examples)
    {
        var random = new Random(unchecked((settings.Seed * RunSeedStride) + pass));
        MarginExample[] shuffled = [.. examples];
        random.Shuffle(shuffled);

        // A checkpoint restores only the parameters, so the model is rebuilt from them.
        workers.ForEach(factored.PartCount, part => factored.UpdateModel(part, parameters, model));
        var averagedModel = new MarginModel(model.Ellipsoids.ZerosLike(), new float[model.Weights.Length]);
        int MinibatchStart(int step) => (int)((long)step * shuffled.Length / stepsPerPass);

        double meanObjective = 0;
        for (int step = 0; step < stepsPerPass; step++)
        {
            MarginExample[] minibatch = shuffled[MinibatchStart(step)..MinibatchStart(step + 1)];
            if (perturbation is not null)
            {
                minibatch = perturbation.Apply(minibatch, random, workers);
            }

            int stepNumber = (pass * stepsPerPass) + step + 1;
            meanObjective += gradient.Evaluate(minibatch, stepNumber * StepSeedStride) / stepsPerPass;
            if (!double.IsFinite(meanObjective) || !TryStep(stepNumber, averagedModel))
            {
                return (averagedModel, double.NaN);
            }

            workers.Progress.Advance(1.0 / stepsPerPass);
        }

        return (averagedModel, meanObjective);
    }

    private static Span<float> PartOf(MarginModel model, int part) =>
        part < model.Ellipsoids.Count ? model.Ellipsoids.MutableCoefficients[part] : model.Weights;

    // Updates the model from the current gradient, and adds it to the average. Steps are numbered from 1, across all passes.
    // Returns false if the model has left the range in which it can be scored.
    private bool TryStep(int stepNumber, MarginModel averagedModel)
    {
        float rate = LearningRateAt(stepNumber);
        bool isInRange = true;
        workers.ForEach(factored.PartCount, part =>
        {
            Range range = factored.RangeOf(part);
            Span<float> steps = parameterGradients.AsSpan(range);
            factored.Backpropagate(part, parameters, gradient, steps);
            adam.ReplaceByStep(steps, range.Start.GetOffset(parameters.Length));
            TensorPrimitives.MultiplyAdd(steps, -rate, parameters.AsSpan(range), parameters.AsSpan(range));
            factored.UpdateModel(part, parameters, model);

            Span<float> updated = PartOf(model, part);
            Span<float> average = PartOf(averagedModel, part);
            TensorPrimitives.MultiplyAdd(updated, 1f / stepsPerPass, average, average);
            if (!Ellipsoids.AreInRange(updated))
            {
                isInRange = false;
            }
        });
        return isInRange;
    }

    // The scheduled learning rate, with Adam's bias corrections folded in.
    private float LearningRateAt(int stepNumber)
    {
        double fractionDone = (double)stepNumber / (settings.MaxPasses * stepsPerPass);
        double scheduledRate = settings.LearningRate * (1 - (LearningRateDecay * fractionDone));
        return (float)(scheduledRate * adam.BiasCorrection(stepNumber));
    }
}
