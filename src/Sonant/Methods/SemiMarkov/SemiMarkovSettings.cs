namespace Sonant.SemiMarkov;

/// <summary>The user's options for the shape and the loss of a <see cref="SemiMarkovModel"/>.</summary>
/// <param name="BinCount">The number of equal bins into which a segment is divided.</param>
/// <param name="UsesDurations">False to leave the duration weights at 0, and give all phones the same lengths.</param>
/// <param name="LengthStep">The <see cref="LengthRange.Step"/> in recognition, in frames. Training tries every length.</param>
/// <param name="UsesSoftMax">True to train against all competing paths, and false to train against only the best one.</param>
/// <param name="HasMargin">False for a margin of 0, which makes the hard-max loss that of a perceptron.</param>
internal sealed record SemiMarkovSettings(int BinCount, bool UsesDurations, int LengthStep, bool UsesSoftMax, bool HasMargin)
{
    /// <summary>See <see cref="SemiMarkovModel.MixesByFrame"/>.</summary>
    public bool MixesByFrame { get; init; }
}
