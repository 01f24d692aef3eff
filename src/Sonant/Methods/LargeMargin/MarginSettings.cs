namespace Sonant.LargeMargin;

/// <summary>What a user chose for margin training, as the public options describe it. Null leaves it to the method.</summary>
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

    /// <summary>The solver's settings, given a method's usual passes, first learning rate and perturbation.</summary>
    public MarginSolverSettings ToSolverSettings(int defaultPasses, double baseLearningRate, double defaultPerturbation) =>
        new(UsesBatchSolver, MaxPasses ?? (UsesBatchSolver ? DefaultBatchPasses : defaultPasses), LearningRateFactor * baseLearningRate, Seed)
        {
            PerturbationStrength = PerturbationStrength ?? defaultPerturbation,
        };
}
