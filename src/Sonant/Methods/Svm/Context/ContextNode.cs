using Sonant.Training;

namespace Sonant.Svm;

/// <summary>A node of a decision tree that clusters the triphone contexts of one class.</summary>
/// <param name="examples">The training frames whose contexts fall in this node.</param>
/// <param name="contexts">The contexts that fall in this node, as indices into <paramref name="statistics"/>.</param>
/// <param name="statistics">The Gaussian statistics of all contexts in the corpus.</param>
/// <param name="contextOfRow">The context of every training frame.</param>
internal sealed class ContextNode(
    ClassExamples examples, int[] contexts, ContextStatistics statistics, StateInContext[] contextOfRow)
{
    public ClassExamples Examples => examples;

    public int[] Contexts => contexts;

    /// <summary>The phonetic question that splits the node and its two children, or null for a leaf.</summary>
    public (SplitQuestion Rule, ContextNode Yes, ContextNode No)? Split { get; set; }

    /// <summary>The leaves of this subtree, with those of the yes branch first. Each is a cluster of contexts.</summary>
    public ContextNode[] Leaves => Split is { } split ? [.. split.Yes.Leaves, .. split.No.Leaves] : [this];

    /// <summary>Creates an unattached node of the frames and contexts that give the question this answer.</summary>
    public ContextNode ChildFor(SplitQuestion rule, bool answer)
    {
        ClassExamples childExamples = examples.Where(row => rule.IsTrueOf(contextOfRow[row]) == answer);
        int[] childContexts = [.. contexts.Where(context => rule.IsTrueOf(statistics.Contexts[context]) == answer)];
        return new ContextNode(childExamples, childContexts, statistics, contextOfRow);
    }
}
