namespace Sonant.LargeMargin;

/// <summary>
/// A loss function that measures by how much one example violates its margin. An instance keeps work buffers, so only one thread
/// may use it at a time.
/// </summary>
internal interface IMarginLoss
{
    /// <summary>Returns an example's loss, and adds the derivatives of the loss to the two accumulators.</summary>
    /// <param name="example">The frames and their reference labels.</param>
    /// <param name="scores">The ellipsoids' scores, already loaded with the example's frames. They may be overwritten.</param>
    /// <param name="weights">The current <see cref="MarginModel.Weights"/>.</param>
    /// <param name="gradients">Accumulates the derivatives by the ellipsoids' scores.</param>
    /// <param name="weightGradients">Accumulates the derivatives by the weights.</param>
    double Evaluate(
        MarginExample example,
        EllipsoidScores scores,
        ReadOnlySpan<float> weights,
        Gradients gradients,
        Span<double> weightGradients);
}
