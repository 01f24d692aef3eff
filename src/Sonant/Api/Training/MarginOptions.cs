using Sonant.LargeMargin;

namespace Sonant;

/// <summary>How the margin of ellipsoids is optimised.</summary>
public enum MarginSolver
{
    /// <summary>Many small steps in each pass over the data, whose models are averaged.</summary>
    Stochastic,

    /// <summary>
    /// One step in each pass, as in Sha and Saul 2006: conjugate gradient on square roots, then projected subgradient. Far
    /// slower.
    /// </summary>
    Batch,
}

/// <summary>The settings of large-margin training. Those that are null get defaults that suit the kind of model.</summary>
public sealed record MarginOptions
{
    /// <summary>The ellipsoids in each state, bin or class, from 1 to 8.</summary>
    public int Components { get; init; } = 2;

    /// <summary>The most passes over the data, up to 10,000. With 0, the result is the maximum-likelihood start.</summary>
    public int? Passes { get; init; }

    /// <summary>The solver.</summary>
    public MarginSolver Solver { get; init; }

    /// <summary>Multiplies the usual length of a step; from 0.0001 to 10,000. The batch solver finds its own.</summary>
    public double LearningRate { get; init; } = 1;

    /// <summary>
    /// The lead in natural-log likelihood that the right answer should have at each frame; from 0.001 to 1,000.
    /// </summary>
    public double? Margin { get; init; }

    /// <summary>Multiplies the scores of paths in the soft-max; from 0.001 to 10. The smaller, the more rivals count.</summary>
    public double? SoftMaxScale { get; init; }

    /// <summary>The weight of the trace regulariser against the mean loss of a frame, from 0 to 1.</summary>
    public double? Trace { get; init; }

    /// <summary>
    /// Make the ellipsoid that is likeliest at the start win each frame, as in Sha and Saul 2006, instead of its whole mixture.
    /// The loss is then convex. A semi-Markov model ignores this.
    /// </summary>
    public bool FixedTargets { get; init; }

    /// <summary>
    /// The stochastic solver distorts the vectors at random, by this share of their standard deviation, so that the model suits
    /// more than the voices that it hears; from 0 to 2.
    /// </summary>
    public double? Perturbation { get; init; }

    internal void Check()
    {
        ArgumentChecks.InRange(Components, 1, Ellipsoids.MaxComponents);
        ArgumentChecks.InRange(Passes ?? 0, 0, 10_000);
        ArgumentChecks.InRange(LearningRate, 0.0001, 10_000);
        ArgumentChecks.InRange(Margin ?? 1, 0.001, 1000);
        ArgumentChecks.InRange(SoftMaxScale ?? 1, 0.001, 10);
        ArgumentChecks.InRange(Trace ?? 0, 0, 1);
        ArgumentChecks.InRange(Perturbation ?? 0, 0, 2);
    }

    internal MarginSettings ToSettings(int seed) => new(
        Components,
        Solver == MarginSolver.Batch,
        Passes,
        LearningRate,
        (float?)Margin,
        (float?)SoftMaxScale,
        Trace,
        FixedTargets,
        Perturbation,
        seed);
}
