namespace Sonant.Svm;

/// <summary>The SVM class and the context clusters that score one tied state of an <see cref="SvmHmmModel"/>.</summary>
/// <param name="Class">The state's class, or <see cref="Unknown"/>.</param>
/// <param name="Clusters">
/// The state's cluster in each <see cref="ContextClassPair"/> that its class is in. Clusters are numbered across all pairs.
/// </param>
internal sealed record StateClass(int Class, int[] Clusters)
{
    /// <summary>The class of the filler's states, and of the states of a phone that had too few training frames.</summary>
    public const int Unknown = -1;
}
