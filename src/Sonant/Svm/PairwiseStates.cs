using Sonant.Features;

namespace Sonant.Svm;

/// <summary>What scores a tied state.</summary>
/// <param name="Class">Its class, or <see cref="Unknown"/>.</param>
/// <param name="Clusters">Its cluster in each <see cref="ContextPair"/> of its class, numbered across all pairs.</param>
internal sealed record StateClass(int Class, int[] Clusters)
{
    /// <summary>For the filler, and for a phone that had too few frames.</summary>
    public const int Unknown = -1;
}

/// <summary>The acoustic part of an SVM/HMM. Immutable.</summary>
/// <param name="Metric">From features to the space in which distances are measured.</param>
/// <param name="Store">The machines of the <see cref="Pairs"/> of classes, and then those of each context pair.</param>
/// <param name="Frames">Each class's training frames, whose shares are the priors that its machines learned.</param>
/// <param name="FirstSpoken">The classes of silence come before this one.</param>
/// <param name="States">By tied state.</param>
/// <param name="Contexts">The pairs that also have machines in context.</param>
internal sealed record PairwiseStates(
    Projection Metric, SupportStore Store, int[] Frames, int FirstSpoken, StateClass[] States, ContextPair[] Contexts)
{
    public int Classes => Frames.Length;
}
