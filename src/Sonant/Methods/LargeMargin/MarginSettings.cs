namespace Sonant.LargeMargin;

/// <summary>The user's options for margin training. A null value stands for the default of the recipe or classifier.</summary>
/// <param name="ComponentCount">The number of ellipsoids in each class.</param>
/// <param name="UsesBatchSolver">True for <see cref="BatchSolver"/>, false for <see cref="StochasticSolver"/>.</param>
/// <param name="MaxPasses">The limit on passes over the training data.</param>
/// <param name="LearningRateFactor">Multiplies the default learning rate.</param>
/// <param name="Margin">The lead in log-likelihood that the reference should have for each frame in error.</param>
/// <param name="SoftMaxScale">Multiplies the scores of paths in the soft-max, as an acoustic scale does in MMI.</param>
/// <param name="TracePenalty">See <see cref="MarginObjective.TracePenalty"/>.</param>
/// <param name="FixesTargets">True to train with <see cref="MarginExample.TargetEllipsoids"/>, as the paper does.</param>
/// <param name="PerturbationStrength">The strength of the <see cref="AffinePerturbation"/>; 0 for none.</param>
/// <param name="Seed">Seeds every random choice.</param>
internal sealed record MarginSettings(
    int ComponentCount,
    bool UsesBatchSolver,
    int? MaxPasses,
    double LearningRateFactor,
    float? Margin,
    float? SoftMaxScale,
    double? TracePenalty,
    bool FixesTargets,
    double? PerturbationStrength,
    int Seed)
{
    private const int DefaultBatchPasses = 40;

    /// <summary>See <see cref="Ellipsoids.MixtureScale"/>.</summary>
    public float? MixtureScale { get; init; }

    /// <summary>See <see cref="MarginObjective.NormPenalty"/>.</summary>
    public double NormPenalty { get; init; }

    /// <summary>Fills in the caller's defaults for whatever the user left open.</summary>
    /// <param name="defaultPasses">The default for the stochastic solver. The batch solver has a default of its own.</param>
    /// <param name="baseLearningRate">The initial learning rate, before <see cref="LearningRateFactor"/> is applied.</param>
    /// <param name="defaultPerturbation">The default for <see cref="PerturbationStrength"/>.</param>
    public MarginSolverSettings ToSolverSettings(int defaultPasses, double baseLearningRate, double defaultPerturbation)
    {
        int maxPasses = MaxPasses ?? (UsesBatchSolver ? DefaultBatchPasses : defaultPasses);
        return new MarginSolverSettings(UsesBatchSolver, maxPasses, LearningRateFactor * baseLearningRate, Seed)
        {
            PerturbationStrength = PerturbationStrength ?? defaultPerturbation,
        };
    }
}
