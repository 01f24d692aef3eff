namespace Sonant.LargeMargin;

/// <summary>
/// The function that margin training minimises: the loss per frame, plus its regularisers. <see cref="MarginGradient"/> evaluates
/// it.
/// </summary>
/// <param name="CreateLoss">Creates the loss function, once for each thread.</param>
/// <param name="TracePenalty">
/// The weight of the trace of each Ψ, the block of an ellipsoid's matrix Φ that is an inverse covariance. It is γ in Sha and Saul
/// 2006.
/// </param>
internal sealed record MarginObjective(Func<IMarginLoss> CreateLoss, double TracePenalty)
{
    /// <summary>
    /// The weight of ½‖w‖², where w is every coefficient of the ellipsoids and every weight (Kim, Yun and Yoo 2011, eq. 30).
    /// </summary>
    public double NormPenalty { get; init; }

    /// <summary>
    /// The L2 penalty of each of <see cref="MarginModel.Weights"/>: a weight w adds its decay × w² / 2. Weights beyond the end of
    /// this array have no penalty.
    /// </summary>
    public float[] WeightDecay { get; init; } = [];
}
