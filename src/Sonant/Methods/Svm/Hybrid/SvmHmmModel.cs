using Sonant.Features;

namespace Sonant.Svm;

/// <summary>What scores a tied state.</summary>
/// <param name="Class">Its class, or <see cref="Unknown"/>.</param>
/// <param name="Clusters">Its cluster in each <see cref="ContextClassPair"/> of its class, numbered across all pairs.</param>
internal sealed record StateClass(int Class, int[] Clusters)
{
    /// <summary>For the filler, and for a phone that had too few frames.</summary>
    public const int Unknown = -1;
}

/// <summary>The acoustic part of an SVM/HMM. Immutable.</summary>
/// <param name="Metric">From features to the space in which distances are measured.</param>
/// <param name="Store">The machines of the <see cref="OneVsOnePairs"/> of classes, and then those of each context pair.</param>
/// <param name="ClassFrameCounts">Each class's training frames, whose shares are the priors that its machines learned.</param>
/// <param name="FirstSpeechClass">The classes of silence come before this one.</param>
/// <param name="States">By tied state.</param>
/// <param name="ContextPairs">The pairs that also have machines in context.</param>
internal sealed record SvmHmmModel(
    FeatureProjection Metric, SupportVectorStore Store, int[] ClassFrameCounts, int FirstSpeechClass, StateClass[] States, ContextClassPair[] ContextPairs)
{
    public int ClassCount => ClassFrameCounts.Length;
}
