namespace Sonant.Margin;

/// <summary>What a user chose for margin training, as the public options describe it. Null leaves it to the method.</summary>
internal sealed record MarginSettings(
    int Components,
    bool Batch,
    int? Passes,
    double LearningRate,
    float? Margin,
    float? Scale,
    double? Trace,
    bool FixedTargets,
    double? Perturbation,
    int Seed)
{
    private const int BatchPasses = 40;

    /// <summary>The solver's settings, given a method's usual passes, first learning rate and perturbation.</summary>
    public SolverSettings Solver(int usualPasses, double usualRate, double usualPerturbation) =>
        new(Batch, Passes ?? (Batch ? BatchPasses : usualPasses), LearningRate * usualRate, Seed)
        {
            Perturbation = Perturbation ?? usualPerturbation,
        };
}
