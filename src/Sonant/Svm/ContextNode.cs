using Sonant.Training;

namespace Sonant.Svm;

/// <summary>A cluster of a class's contexts, and if it is divided, the rule and the two parts.</summary>
/// <param name="sample">Its frames.</param>
/// <param name="contexts">As the statistics number them.</param>
/// <param name="statistics">Those of all contexts.</param>
/// <param name="contextOfRow">The context of every frame.</param>
internal sealed class ContextNode(Sample sample, int[] contexts, ContextStatistics statistics, StateInContext[] contextOfRow)
{
    public Sample Sample => sample;

    public int[] Contexts => contexts;

    public (ContextRule Rule, ContextNode Yes, ContextNode No)? Division { get; set; }

    public ContextNode[] Leaves => Division is var (_, yes, no) ? [.. yes.Leaves, .. no.Leaves] : [this];

    /// <summary>The part that gives the rule this answer.</summary>
    public ContextNode Part(ContextRule rule, bool answer) => new(
        sample.Where(row => rule.Holds(contextOfRow[row]) == answer),
        [.. contexts.Where(context => rule.Holds(statistics.Contexts[context]) == answer)],
        statistics,
        contextOfRow);
}
