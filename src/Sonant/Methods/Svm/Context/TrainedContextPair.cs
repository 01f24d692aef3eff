namespace Sonant.Svm;

/// <summary>The result of training one pair of classes in context.</summary>
/// <param name="Classes">The positive and the negative class.</param>
/// <param name="Roots">The root of each class's decision tree.</param>
/// <param name="Svms">
/// An SVM for each leaf of the first tree against each leaf of the second. There are none if neither tree was split.
/// </param>
internal sealed record TrainedContextPair(int[] Classes, ContextNode[] Roots, BinarySvm[] Svms)
{
    /// <summary>Keeps what scoring needs: the two classes and the sizes of their clusters.</summary>
    public ContextClassPair ToContextClassPair() =>
        new(Classes[0], Classes[1], LeafFrameCounts(Roots[0]), LeafFrameCounts(Roots[1]));

    private static int[] LeafFrameCounts(ContextNode root) => Array.ConvertAll(root.Leaves, leaf => leaf.Examples.Count);
}
