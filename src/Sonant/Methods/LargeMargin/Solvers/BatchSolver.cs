using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;

namespace Sonant.LargeMargin;

/// <summary>
/// The solver of Sha and Saul 2006, appendix A: conjugate gradient on the square roots, and then, for the last fifth of the
/// passes, projected subgradient on the matrices. A pass is one step, from the gradient of all the data.
/// </summary>
internal sealed class BatchSolver : IMarginSolver
{
    private const float GradientQuantum = 1e-3f, MinStepLength = 0.01f;
    private const int MaxLineSearchTrials = 5;

    private readonly MarginExample[] examples;
    private readonly Workers workers;
    private readonly FactoredEllipsoids factored;
    private readonly MarginModel current;
    private readonly MarginGradient gradient;
    private readonly int conjugatePassCount;
    private readonly float[] parameters, currentGradient, direction, trialParameters, trialGradient, bestGradient;

    // The objective at the parameters, and the length of the next step's first trial.
    private readonly float[] lineSearchState = [0, 0.1f];

    public BatchSolver(MarginModel start, MarginObjective objective, MarginExample[] examples, MarginSolverSettings settings, Workers workers)
    {
        (this.examples, this.workers, current, factored) = (examples, workers, start.Copy(), new(start));
        (gradient, conjugatePassCount) = (new(current, objective, GradientQuantum, workers), settings.MaxPasses - (settings.MaxPasses / 5));
        float[] Zeros() => new float[factored.InitialParameters.Length];
        (parameters, currentGradient, direction, trialParameters, trialGradient, bestGradient) =
            ([.. factored.InitialParameters], Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
    }

    public int Patience => int.MaxValue;

    public float[][] CheckpointState => [parameters, currentGradient, direction, lineSearchState, current.Ellipsoids.MutableCoefficients.Storage, current.Weights];

    public (MarginModel Model, double Objective) RunPass(int pass)
    {
        if (pass == 0)
        {
            lineSearchState[0] = EvaluateAtStep(0);
            trialGradient.CopyTo(currentGradient, 0);
            TensorPrimitives.Negate(currentGradient, direction);
        }

        double objective = pass < conjugatePassCount ? ConjugateGradientStep() : ProjectedSubgradientStep(pass - conjugatePassCount + 1);
        workers.Progress.Advance(1);
        return (current.Copy(), objective);
    }

    /// <summary>The nearest positive semidefinite matrix: the same, with its negative eigenvalues raised to zero.</summary>
    internal static Matrix<double> ProjectToSemidefinite(Matrix<double> matrix)
    {
        var parts = matrix.Evd(Symmetricity.Symmetric);
        return (parts.EigenVectors * parts.D.PointwiseMaximum(0)).TransposeAndMultiply(parts.EigenVectors);
    }

    private double ConjugateGradientStep()
    {
        float length = TensorPrimitives.Norm(direction);
        float step = length > 0 ? SearchLine(lineSearchState[1] / length, MinStepLength / length) : 0;
        lineSearchState[1] = step > 0 ? step * length : MinStepLength;

        // Polak and Ribière's choice. If it does not descend, the direction starts afresh.
        float turn = step > 0
            ? (TensorPrimitives.SumOfSquares(bestGradient) - TensorPrimitives.Dot(bestGradient, currentGradient))
                / TensorPrimitives.SumOfSquares(currentGradient)
            : 0;
        if (step > 0)
        {
            TensorPrimitives.MultiplyAdd(direction, step, parameters, parameters);
            bestGradient.CopyTo(currentGradient, 0);
        }

        bool descends = turn * TensorPrimitives.Dot(direction, currentGradient) < TensorPrimitives.SumOfSquares(currentGradient);
        TensorPrimitives.Multiply(direction, turn > 0 && descends ? turn : 0, direction);
        TensorPrimitives.Subtract(direction, currentGradient, direction);
        workers.ForEach(factored.PartCount, part => factored.UpdateModel(part, parameters, current));
        return lineSearchState[0];
    }

    // Secants on the slope along the line, until most of it is gone. At a corner of the hinges no step may descend; the shortest
    // is then taken all the same, to leave the corner. Returns 0 if even that is out of range.
    private float SearchLine(float step, float minStep)
    {
        float first = TensorPrimitives.Dot(currentGradient, direction), best = 0;
        for (int tried = 0; tried < MaxLineSearchTrials && best != minStep; tried++)
        {
            step = best == 0 && tried == MaxLineSearchTrials - 1 ? minStep : Math.Max(step, minStep);
            float objective = EvaluateAtStep(step), slope = TensorPrimitives.Dot(trialGradient, direction);
            bool lower = objective < lineSearchState[0];
            if (lower || (best == 0 && step == minStep && float.IsFinite(objective)))
            {
                (best, lineSearchState[0]) = (step, objective);
                trialGradient.CopyTo(bestGradient, 0);
            }

            if (best > 0 && (!lower || MathF.Abs(slope) < -0.5f * first))
            {
                break;
            }

            float secant = slope > first ? first / (first - slope) : 4;
            step *= float.IsFinite(objective) ? Math.Clamp(secant, 0.1f, lower ? 4 : 0.5f) : 0.1f;
        }

        return best;
    }

    private float EvaluateAtStep(float step)
    {
        TensorPrimitives.MultiplyAdd(direction, step, parameters, trialParameters);
        workers.ForEach(factored.PartCount, part => factored.UpdateModel(part, trialParameters, current));
        if (!current.IsInRange)
        {
            return float.NaN;
        }

        double objective = gradient.Evaluate(examples, 0);
        workers.ForEach(factored.PartCount, part => factored.Backpropagate(part, trialParameters, gradient, trialGradient.AsSpan(factored.RangeOf(part))));
        return (float)objective;
    }

    // The step is the one that would take a small and shrinking share off the objective if that were linear.
    private double ProjectedSubgradientStep(int stepNumber)
    {
        double objective = gradient.Evaluate(examples, 0), squares = TensorPrimitives.SumOfSquares<double>(gradient.Totals);
        double rate = squares > 0 ? 0.003 * objective / Math.Sqrt(stepNumber) / squares : 0;
        Ellipsoids ellipsoids = current.Ellipsoids;
        workers.ForEach(double.IsFinite(rate) ? ellipsoids.Count : 0, ellipsoid =>
        {
            Matrix<double> slope = Ellipsoids.UnpackSymmetric(gradient.OfEllipsoid(ellipsoid).ToArray(), ellipsoids.Dimension);
            ellipsoids.SetMatrix(ellipsoid, ProjectToSemidefinite(ellipsoids.MatrixOf(ellipsoid) + (rate * slope)));
        });
        for (int i = 0; i < current.Weights.Length; i++)
        {
            current.Weights[i] -= (float)(rate * gradient.WeightGradients[i]);
        }

        return objective;
    }
}
