using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;

namespace Sonant.LargeMargin;

/// <summary>
/// The solver of Sha and Saul 2006, appendix A. It runs conjugate gradient on the square roots of the ellipsoids' matrices, and
/// then, for the last fifth of the passes, projected subgradient on the matrices themselves. A pass is one step, taken from the
/// gradient of all the data.
/// </summary>
internal sealed class BatchSolver : IMarginSolver
{
    // The quantum with which Gradients subsamples small derivatives.
    private const float GradientQuantum = 1e-3f;

    // A step's length is the Euclidean distance that it moves the parameters.
    private const float InitialStepLength = 0.1f;
    private const float MinStepLength = 0.01f;

    private const int MaxLineSearchTrials = 5;

    // The line search ends once the magnitude of the slope has fallen below this fraction of its initial value.
    private const float SlopeTolerance = 0.5f;

    // Bounds on the ratio of one trial step to the one before. The last applies after a trial that did not lower the objective.
    private const float MinStepRatio = 0.1f;
    private const float MaxStepRatio = 4;
    private const float MaxStepRatioAfterFailure = 0.5f;

    // The fraction of the objective that the first subgradient step would remove, if the objective were linear.
    private const double SubgradientGain = 0.003;

    private readonly Workers workers;
    private readonly FactoredEllipsoids factored;
    private readonly MarginModel model;
    private readonly MarginGradient gradient;
    private readonly int conjugatePassCount;

    // The state of conjugate gradient. These arrays, and the three below, are laid out as the parameters of FactoredEllipsoids.
    private readonly float[] parameters, currentGradient, direction;

    // The line search's latest trial, and the gradient at its best trial.
    private readonly float[] trialParameters, trialGradient, bestGradient;

    // Holds CurrentObjective and NextStepLength, because a checkpoint stores only arrays.
    private readonly float[] lineSearchState = new float[2];

    public BatchSolver(MarginModel start, MarginObjective objective, MarginSolverSettings settings, Workers workers)
    {
        this.workers = workers;
        model = start.Copy();
        factored = new FactoredEllipsoids(start);
        gradient = new MarginGradient(model, objective, GradientQuantum, workers);
        conjugatePassCount = settings.MaxPasses - (settings.MaxPasses / 5);

        parameters = [.. factored.InitialParameters];
        currentGradient = new float[parameters.Length];
        direction = new float[parameters.Length];
        trialParameters = new float[parameters.Length];
        trialGradient = new float[parameters.Length];
        bestGradient = new float[parameters.Length];
        NextStepLength = InitialStepLength;
    }

    /// <summary>This solver never stops early.</summary>
    public int Patience => int.MaxValue;

    public bool AllowsMoreExamples => false;

    public float[][] CheckpointState =>
        [parameters, currentGradient, direction, lineSearchState, model.Ellipsoids.MutableCoefficients.Storage, model.Weights];

    // The objective at the parameters or, during a line search, at its best trial.
    private ref float CurrentObjective => ref lineSearchState[0];

    // The length of the first step that the next line search tries.
    private ref float NextStepLength => ref lineSearchState[1];

    public (MarginModel Model, double Objective) RunPass(int pass, MarginExample[] examples)
    {
        if (pass == 0)
        {
            CurrentObjective = EvaluateAtStep(examples, 0);
            trialGradient.CopyTo(currentGradient, 0);
            TensorPrimitives.Negate(currentGradient, direction);
        }

        double objective = pass < conjugatePassCount
            ? ConjugateGradientStep(examples)
            : ProjectedSubgradientStep(examples, pass - conjugatePassCount + 1);
        workers.Progress.Advance(1);
        return (model.Copy(), objective);
    }

    /// <summary>Returns the nearest positive semidefinite matrix, by setting the negative eigenvalues to zero.</summary>
    internal static Matrix<double> ProjectToSemidefinite(Matrix<double> matrix)
    {
        var eigen = matrix.Evd(Symmetricity.Symmetric);
        return (eigen.EigenVectors * eigen.D.PointwiseMaximum(0)).TransposeAndMultiply(eigen.EigenVectors);
    }

    // Moves the parameters along the direction, chooses the next direction, and returns the new objective.
    private double ConjugateGradientStep(MarginExample[] examples)
    {
        float directionNorm = TensorPrimitives.Norm(direction);
        float step = directionNorm > 0 ? SearchLine(examples, NextStepLength / directionNorm, MinStepLength / directionNorm) : 0;

        // Beta is the weight of the old direction in the new one, by the formula of Polak and Ribière.
        float beta = 0;
        if (step > 0)
        {
            beta = (TensorPrimitives.SumOfSquares(bestGradient) - TensorPrimitives.Dot(bestGradient, currentGradient))
                / TensorPrimitives.SumOfSquares(currentGradient);
            TensorPrimitives.MultiplyAdd(direction, step, parameters, parameters);
            bestGradient.CopyTo(currentGradient, 0);
            NextStepLength = step * directionNorm;
        }
        else
        {
            NextStepLength = MinStepLength;
        }

        // If beta is negative or the new direction would not descend, the search restarts from steepest descent.
        bool descends = beta * TensorPrimitives.Dot(direction, currentGradient) < TensorPrimitives.SumOfSquares(currentGradient);
        TensorPrimitives.Multiply(direction, beta > 0 && descends ? beta : 0, direction);
        TensorPrimitives.Subtract(direction, currentGradient, direction);
        workers.ForEach(factored.PartCount, part => factored.UpdateModel(part, parameters, model));
        return CurrentObjective;
    }

    // A secant search for a zero of the slope along the direction. Returns the best step, as a multiple of the direction, and
    // leaves that step's objective in CurrentObjective and its gradient in bestGradient.
    // At a kink of the hinge loss, no step may lower the objective. The minimum step is then taken all the same, to get off the
    // kink. The result is 0 only if even that step puts the model out of range.
    private float SearchLine(MarginExample[] examples, float step, float minStep)
    {
        float initialSlope = TensorPrimitives.Dot(currentGradient, direction);
        float bestStep = 0;
        for (int trial = 0; trial < MaxLineSearchTrials && bestStep != minStep; trial++)
        {
            bool isLastResort = bestStep == 0 && trial == MaxLineSearchTrials - 1;
            step = isLastResort ? minStep : Math.Max(step, minStep);
            float objective = EvaluateAtStep(examples, step);
            float slope = TensorPrimitives.Dot(trialGradient, direction);

            bool isLower = objective < CurrentObjective;
            bool isForced = bestStep == 0 && step == minStep && float.IsFinite(objective);
            if (isLower || isForced)
            {
                bestStep = step;
                CurrentObjective = objective;
                trialGradient.CopyTo(bestGradient, 0);
            }

            bool isFlatEnough = MathF.Abs(slope) < -SlopeTolerance * initialSlope;
            if (bestStep > 0 && (!isLower || isFlatEnough))
            {
                break;
            }

            float secantRatio = slope > initialSlope ? initialSlope / (initialSlope - slope) : MaxStepRatio;
            float maxRatio = isLower ? MaxStepRatio : MaxStepRatioAfterFailure;
            step *= float.IsFinite(objective) ? Math.Clamp(secantRatio, MinStepRatio, maxRatio) : MinStepRatio;
        }

        return bestStep;
    }

    // Returns the objective at parameters + step × direction, or NaN if that is out of range. Its gradient goes to trialGradient.
    private float EvaluateAtStep(MarginExample[] examples, float step)
    {
        TensorPrimitives.MultiplyAdd(direction, step, parameters, trialParameters);
        workers.ForEach(factored.PartCount, part => factored.UpdateModel(part, trialParameters, model));
        if (!model.IsInRange)
        {
            return float.NaN;
        }

        double objective = gradient.Evaluate(examples, seed: 0);
        workers.ForEach(
            factored.PartCount,
            part => factored.Backpropagate(part, trialParameters, gradient, trialGradient.AsSpan(factored.RangeOf(part))));
        return (float)objective;
    }

    // Returns the objective before the step. Steps are numbered from 1, and shrink as the inverse square root of their number.
    private double ProjectedSubgradientStep(MarginExample[] examples, int stepNumber)
    {
        double objective = gradient.Evaluate(examples, seed: 0);
        double squaredNorm = TensorPrimitives.SumOfSquares<double>(gradient.Totals);
        double rate = squaredNorm > 0 ? SubgradientGain * objective / Math.Sqrt(stepNumber) / squaredNorm : 0;
        Ellipsoids ellipsoids = model.Ellipsoids;
        if (double.IsFinite(rate))
        {
            workers.ForEach(ellipsoids.Count, ellipsoid =>
            {
                // The gradient by the coefficients is the gradient by −Φ, so adding it to Φ descends.
                double[] packedGradient = gradient.OfEllipsoid(ellipsoid).ToArray();
                Matrix<double> descent = Ellipsoids.UnpackSymmetric(packedGradient, ellipsoids.Dimension);
                ellipsoids.SetMatrix(ellipsoid, ProjectToSemidefinite(ellipsoids.MatrixOf(ellipsoid) + (rate * descent)));
            });
        }

        for (int i = 0; i < model.Weights.Length; i++)
        {
            model.Weights[i] -= (float)(rate * gradient.WeightGradients[i]);
        }

        return objective;
    }
}
