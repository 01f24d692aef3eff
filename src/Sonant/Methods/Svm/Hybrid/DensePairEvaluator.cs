using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Evaluates an SVM/HMM without pruning: every SVM that the scoring settings keep, on a whole block of frames at once.
/// </summary>
/// <param name="model">The SVMs and their classes.</param>
/// <param name="isPairKept">Whether each pair's context-independent SVM enters the coupling.</param>
/// <param name="contextSvmCount">The number of context-dependent SVMs to evaluate, which is all of them or 0.</param>
/// <param name="decisionEvaluator">This thread's evaluator of decision values.</param>
/// <param name="counter">Receives the number of evaluations.</param>
internal sealed class DensePairEvaluator(
    SvmHmmModel model,
    bool[] isPairKept,
    int contextSvmCount,
    BatchDecisionPlan.Evaluator decisionEvaluator,
    SvmEvaluationCounter counter) : IPairEvaluator
{
    private readonly PairwiseCoupling coupling = new(model.Store.Svms, model.ClassCount, isPairKept);
    private readonly Panel contextLogOdds = new(contextSvmCount);
    private readonly int svmsPerFrame = isPairKept.Count(isKept => isKept) + contextSvmCount;

    /// <summary>Builds the plan that all threads share, and returns a function that creates one thread's evaluator.</summary>
    public static Func<IPairEvaluator> CreateFactory(SvmHmmModel model, SvmScoringSettings scoring, SvmEvaluationCounter counter)
    {
        bool[] isPairKept = scoring.KeptPairs(model);
        int contextSvmCount = scoring.ActiveContextPairs(model).Sum(pair => pair.SvmCount);

        // In the store, the context-dependent SVMs follow those of the pairs.
        bool IsSvmNeeded(int svm) => svm < isPairKept.Length ? isPairKept[svm] : contextSvmCount > 0;
        var plan = new BatchDecisionPlan(model.Store, IsSvmNeeded);
        return () => new DensePairEvaluator(model, isPairKept, contextSvmCount, plan.CreateEvaluator(), counter);
    }

    public (Panel InversePosteriors, Panel ContextLogOdds) Evaluate(MatrixView frames)
    {
        Panel decisions = decisionEvaluator.DecisionValues(frames);
        coupling.ComputeLogOddsAgainst(decisions, firstSvm: isPairKept.Length, contextLogOdds.Values);
        counter.Add(frames.RowCount, (long)frames.RowCount * svmsPerFrame);
        return (coupling.InversePosteriors(decisions), contextLogOdds);
    }
}
