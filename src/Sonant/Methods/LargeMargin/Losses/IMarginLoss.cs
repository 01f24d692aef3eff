namespace Sonant.LargeMargin;

/// <summary>What margin training learns: ellipsoids, and any other weights that the loss has.</summary>
internal sealed record MarginModel(Ellipsoids Ellipsoids, float[] Weights)
{
    public bool IsInRange => Ellipsoids.AreInRange(Ellipsoids.MutableCoefficients.Values) && Ellipsoids.AreInRange(Weights);

    public MarginModel Copy() => new(Ellipsoids.Copy(), [.. Weights]);
}

/// <summary>By how much an example misses its margin. An instance belongs to one thread at a time.</summary>
internal interface IMarginLoss
{
    /// <summary>Returns the loss, and adds its derivatives by the ellipsoids' scores and by the weights.</summary>
    /// <param name="example">The example.</param>
    /// <param name="scores">Loaded with its frames.</param>
    /// <param name="weights">The model's.</param>
    /// <param name="gradients">Takes the derivatives by the scores.</param>
    /// <param name="weightGradients">Takes those by the weights.</param>
    double Evaluate(
        MarginExample example, EllipsoidScores scores, ReadOnlySpan<float> weights, Gradients gradients, Span<double> weightGradients);
}

/// <summary>The mean loss of a frame, plus the regularisers.</summary>
/// <param name="CreateLoss">Makes a thread's loss.</param>
/// <param name="TracePenalty">The price of the trace of each Ψ, the part of Φ that is an inverse covariance.</param>
internal sealed record MarginObjective(Func<IMarginLoss> CreateLoss, double TracePenalty)
{
    /// <summary>The price of half the square of each weight; empty when they are free.</summary>
    public float[] WeightDecay { get; init; } = [];
}
