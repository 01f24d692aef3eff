namespace Sonant.LargeMargin;

/// <summary>The parameters that margin training learns.</summary>
/// <param name="Ellipsoids">The acoustic model.</param>
/// <param name="Weights">
/// Any other parameters of the loss, such as the weights of <see cref="PhoneTransitions"/>. The loss decides their layout.
/// </param>
internal sealed record MarginModel(Ellipsoids Ellipsoids, float[] Weights)
{
    /// <summary>False when a parameter is NaN, or so large that training must have diverged.</summary>
    public bool IsInRange => Ellipsoids.AreInRange(Ellipsoids.MutableCoefficients.Values) && Ellipsoids.AreInRange(Weights);

    /// <summary>Returns a deep copy.</summary>
    public MarginModel Copy() => new(Ellipsoids.Copy(), [.. Weights]);
}
