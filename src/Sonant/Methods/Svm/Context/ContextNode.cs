using Sonant.Training;

namespace Sonant.Svm;

/// <summary>A cluster of a class's contexts, and if it is divided, the rule and the two parts.</summary>
/// <param name="examples">Its frames.</param>
/// <param name="contexts">As the statistics number them.</param>
/// <param name="statistics">Those of all contexts.</param>
/// <param name="contextOfRow">The context of every frame.</param>
internal sealed class ContextNode(ClassExamples examples, int[] contexts, ContextStatistics statistics, StateInContext[] contextOfRow)
{
    public ClassExamples Examples => examples;

    public int[] Contexts => contexts;

    public (SplitQuestion Rule, ContextNode Yes, ContextNode No)? Split { get; set; }

    public ContextNode[] Leaves => Split is var (_, yes, no) ? [.. yes.Leaves, .. no.Leaves] : [this];

    /// <summary>The part that gives the rule this answer.</summary>
    public ContextNode ChildFor(SplitQuestion rule, bool answer) => new(
        examples.Where(row => rule.IsTrueOf(contextOfRow[row]) == answer),
        [.. contexts.Where(context => rule.IsTrueOf(statistics.Contexts[context]) == answer)],
        statistics,
        contextOfRow);
}
