using Sonant.LargeMargin;

namespace Sonant;

/// <summary>The algorithm that optimises the large-margin loss of ellipsoids (unnormalised full-covariance Gaussians).</summary>
public enum MarginSolver
{
    /// <summary>Adam on minibatches, which takes many small steps in each pass over the data and averages their models.</summary>
    Stochastic,

    /// <summary>
    /// The solver of Sha and Saul (2006), which takes one step in each pass and is far slower. It runs conjugate gradient on the
    /// square roots of the ellipsoids' matrices, and then projected subgradient on the matrices themselves.
    /// </summary>
    Batch,
}

/// <summary>
/// The settings of large-margin training, in a <see cref="Classifier"/> or in the recipes <see cref="Recipe.MarginFrame"/>,
/// <see cref="Recipe.Margin"/> and <see cref="Recipe.SemiMarkov"/>. A setting that is null gets a default that suits the kind of
/// model.
/// </summary>
public sealed record MarginOptions
{
    /// <summary>
    /// The number of ellipsoids (mixture components) in each HMM state, semi-Markov bin or class, from 1 to 32. The default is 2.
    /// </summary>
    public int Components { get; init; } = 2;

    /// <summary>
    /// The maximum number of passes over the data, from 0 to 10,000. With 0, the result is the initial maximum-likelihood model.
    /// </summary>
    public int? Passes { get; init; }

    /// <summary>The optimisation algorithm. The default is <see cref="MarginSolver.Stochastic"/>.</summary>
    public MarginSolver Solver { get; init; }

    /// <summary>A factor on the default step size, from 0.0001 to 10,000. The batch solver finds its own step size.</summary>
    public double LearningRate { get; init; } = 1;

    /// <summary>
    /// The natural-log likelihood by which the correct answer should beat a competitor, for each frame at which that competitor
    /// is wrong. It is from 0.001 to 1,000.
    /// </summary>
    public double? Margin { get; init; }

    /// <summary>
    /// The factor on the paths' scores inside the soft-max, from 0.001 to 10. With a smaller factor, more of the competing paths
    /// contribute to the loss.
    /// </summary>
    public double? SoftMaxScale { get; init; }

    /// <summary>
    /// The factor on the ellipsoids' scores inside the log-sum that gives their mixture's score, from 0.01 to 1. At 1 the score
    /// is that of a Gaussian mixture, and a smaller factor overfits less. A <see cref="Classifier"/> ignores this setting.
    /// </summary>
    public double? MixtureScale { get; init; }

    /// <summary>
    /// The weight of ½‖w‖², the regulariser of Kim, Yun and Yoo (2011), relative to the mean loss per frame. It is from 0, the
    /// default, to 1. A <see cref="Classifier"/> ignores this setting.
    /// </summary>
    public double NormWeight { get; init; }

    /// <summary>
    /// The weight of the regulariser, which is the trace of each inverse covariance, relative to the mean loss per frame. It is
    /// from 0 to 1.
    /// </summary>
    public double? Trace { get; init; }

    /// <summary>
    /// True to use the convex loss of Sha and Saul (2006), in which the correct class is scored only by its ellipsoid that was
    /// likeliest at the start, and not by its whole mixture. A semi-Markov model ignores this setting.
    /// </summary>
    public bool FixedTargets { get; init; }

    /// <summary>
    /// The amount by which the stochastic solver distorts the training vectors at random, as a fraction of their standard
    /// deviation, from 0 to 2. The distortion keeps the model from overfitting the training speakers.
    /// </summary>
    public double? Perturbation { get; init; }

    internal void Check()
    {
        ArgumentChecks.InRange(Components, 1, Ellipsoids.MaxComponents);
        ArgumentChecks.InRange(Passes ?? 0, 0, 10_000);
        ArgumentChecks.InRange(LearningRate, 0.0001, 10_000);
        ArgumentChecks.InRange(Margin ?? 1, 0.001, 1000);
        ArgumentChecks.InRange(SoftMaxScale ?? 1, 0.001, 10);
        ArgumentChecks.InRange(MixtureScale ?? 1, Ellipsoids.MinMixtureScale, Ellipsoids.MaxMixtureScale);
        ArgumentChecks.InRange(NormWeight, 0, 1);
        ArgumentChecks.InRange(Trace ?? 0, 0, 1);
        ArgumentChecks.InRange(Perturbation ?? 0, 0, 2);
    }

    internal MarginSettings ToSettings(int seed) => new(
        ComponentCount: Components,
        UsesBatchSolver: Solver == MarginSolver.Batch,
        MaxPasses: Passes,
        LearningRateFactor: LearningRate,
        Margin: (float?)Margin,
        SoftMaxScale: (float?)SoftMaxScale,
        TracePenalty: Trace,
        FixesTargets: FixedTargets,
        PerturbationStrength: Perturbation,
        Seed: seed)
    {
        MixtureScale = (float?)MixtureScale,
        NormPenalty = NormWeight,
    };
}
