using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;

namespace Sonant.Margin;

/// <summary>
/// The solver of Sha and Saul 2006, appendix A: conjugate gradient on the square roots, and then, for the last fifth of the
/// passes, projected subgradient on the matrices. A pass is one step, from the gradient of all the data.
/// </summary>
internal sealed class BatchSolver : IMarginSolver
{
    private const float Grain = 1e-3f, ShortestStep = 0.01f;
    private const int MostTrials = 5;

    private readonly Example[] examples;
    private readonly Workers workers;
    private readonly SquareRoots roots;
    private readonly MarginModel current;
    private readonly MarginGradient gradient;
    private readonly int conjugatePasses;
    private readonly float[] parameters, slopes, direction, trial, trialSlopes, bestSlopes;

    // The objective at the parameters, and the length of the next step's first trial.
    private readonly float[] line = [0, 0.1f];

    public BatchSolver(MarginModel start, MarginObjective objective, Example[] examples, SolverSettings settings, Workers workers)
    {
        (this.examples, this.workers, current, roots) = (examples, workers, start.Copy(), new(start));
        (gradient, conjugatePasses) = (new(current, objective, Grain, workers), settings.Passes - (settings.Passes / 5));
        float[] Zeros() => new float[roots.Start.Length];
        (parameters, slopes, direction, trial, trialSlopes, bestSlopes) =
            ([.. roots.Start], Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
    }

    public int Patience => int.MaxValue;

    public float[][] State => [parameters, slopes, direction, line, current.Ellipsoids.Rows.Storage, current.Weights];

    public (MarginModel Model, double Objective) Pass(int pass)
    {
        if (pass == 0)
        {
            line[0] = Evaluate(0);
            trialSlopes.CopyTo(slopes, 0);
            TensorPrimitives.Negate(slopes, direction);
        }

        double objective = pass < conjugatePasses ? ConjugateStep() : ProjectedStep(pass - conjugatePasses + 1);
        workers.Meter.Advance(1);
        return (current.Copy(), objective);
    }

    /// <summary>The nearest positive semidefinite matrix: the same, with its negative eigenvalues raised to zero.</summary>
    internal static Matrix<double> Project(Matrix<double> matrix)
    {
        var parts = matrix.Evd(Symmetricity.Symmetric);
        return (parts.EigenVectors * parts.D.PointwiseMaximum(0)).TransposeAndMultiply(parts.EigenVectors);
    }

    private double ConjugateStep()
    {
        float length = TensorPrimitives.Norm(direction);
        float step = length > 0 ? SearchLine(line[1] / length, ShortestStep / length) : 0;
        line[1] = step > 0 ? step * length : ShortestStep;

        // Polak and Ribière's choice. If it does not descend, the direction starts afresh.
        float turn = step > 0
            ? (TensorPrimitives.SumOfSquares(bestSlopes) - TensorPrimitives.Dot(bestSlopes, slopes))
                / TensorPrimitives.SumOfSquares(slopes)
            : 0;
        if (step > 0)
        {
            TensorPrimitives.MultiplyAdd(direction, step, parameters, parameters);
            bestSlopes.CopyTo(slopes, 0);
        }

        bool descends = turn * TensorPrimitives.Dot(direction, slopes) < TensorPrimitives.SumOfSquares(slopes);
        TensorPrimitives.Multiply(direction, turn > 0 && descends ? turn : 0, direction);
        TensorPrimitives.Subtract(direction, slopes, direction);
        workers.ForEach(roots.Parts, part => roots.Build(part, parameters, current));
        return line[0];
    }

    // Secants on the slope along the line, until most of it is gone. At a corner of the hinges no step may descend; the shortest
    // is then taken all the same, to leave the corner. Returns 0 if even that is out of range.
    private float SearchLine(float step, float shortest)
    {
        float first = TensorPrimitives.Dot(slopes, direction), best = 0;
        for (int tried = 0; tried < MostTrials && best != shortest; tried++)
        {
            step = best == 0 && tried == MostTrials - 1 ? shortest : Math.Max(step, shortest);
            float objective = Evaluate(step), slope = TensorPrimitives.Dot(trialSlopes, direction);
            bool lower = objective < line[0];
            if (lower || (best == 0 && step == shortest && float.IsFinite(objective)))
            {
                (best, line[0]) = (step, objective);
                trialSlopes.CopyTo(bestSlopes, 0);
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

    private float Evaluate(float step)
    {
        TensorPrimitives.MultiplyAdd(direction, step, parameters, trial);
        workers.ForEach(roots.Parts, part => roots.Build(part, trial, current));
        if (!current.IsInRange)
        {
            return float.NaN;
        }

        double objective = gradient.Evaluate(examples, 0);
        workers.ForEach(roots.Parts, part => roots.Differentiate(part, trial, gradient, trialSlopes.AsSpan(roots.RangeOf(part))));
        return (float)objective;
    }

    // The step is the one that would take a small and shrinking share off the objective if that were linear.
    private double ProjectedStep(int number)
    {
        double objective = gradient.Evaluate(examples, 0), squares = TensorPrimitives.SumOfSquares<double>(gradient.Totals);
        double rate = squares > 0 ? 0.003 * objective / Math.Sqrt(number) / squares : 0;
        Ellipsoids ellipsoids = current.Ellipsoids;
        workers.ForEach(double.IsFinite(rate) ? ellipsoids.Count : 0, ellipsoid =>
        {
            Matrix<double> slope = Ellipsoids.Unpacked(gradient.Of(ellipsoid).ToArray(), ellipsoids.Dimension);
            ellipsoids.SetMatrix(ellipsoid, Project(ellipsoids.MatrixOf(ellipsoid) + (rate * slope)));
        });
        for (int i = 0; i < current.Weights.Length; i++)
        {
            current.Weights[i] -= (float)(rate * gradient.OfWeights[i]);
        }

        return objective;
    }
}
