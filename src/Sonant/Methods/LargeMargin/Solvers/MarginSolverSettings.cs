namespace Sonant.LargeMargin;

/// <summary>The choice of solver and its settings, with every default filled in.</summary>
/// <param name="UsesBatchSolver">True for <see cref="BatchSolver"/>, false for <see cref="StochasticSolver"/>.</param>
/// <param name="MaxPasses">The limit on passes over the data. With 0, training returns the starting model.</param>
/// <param name="LearningRate">The stochastic solver's initial learning rate.</param>
/// <param name="Seed">Seeds the order of the examples and their perturbation.</param>
internal sealed record MarginSolverSettings(bool UsesBatchSolver, int MaxPasses, double LearningRate, int Seed)
{
    /// <summary>The strength of the stochastic solver's <see cref="AffinePerturbation"/>; 0 for none.</summary>
    public double PerturbationStrength { get; init; }

    /// <summary>The <see cref="Ellipsoids.MixtureScale"/> of the models that the passes give.</summary>
    public float MixtureScale { get; init; } = 1;

    /// <summary>
    /// The number of equal blocks in a feature vector that a perturbation transforms alike: 3 for cepstra with their deltas and
    /// delta-deltas.
    /// </summary>
    public int FeatureBlockCount { get; init; } = 1;
}
