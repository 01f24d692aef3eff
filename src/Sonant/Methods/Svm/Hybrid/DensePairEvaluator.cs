using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Every machine that is not tied, on all frames at once.</summary>
internal sealed class DensePairEvaluator(
    SvmHmmModel model, bool[] isPairKept, int contextMachineCount, BatchDecisionPlan.Evaluator decisionEvaluator, SvmEvaluationCounter counter) : IPairEvaluator
{
    private readonly PairwiseCoupling coupling = new(model.Store.Machines, model.ClassCount, isPairKept);
    private readonly Panel logOdds = new(contextMachineCount);
    private readonly int machinesPerFrame = isPairKept.Count(keeps => keeps) + contextMachineCount;

    public static Func<IPairEvaluator> CreateFactory(SvmHmmModel model, SvmScoringSettings scoring, SvmEvaluationCounter counter)
    {
        (bool[] kept, int inContext) = (scoring.KeptPairs(model), scoring.ActiveContextPairs(model).Sum(pair => pair.MachineCount));
        var plan = new BatchDecisionPlan(model.Store, machine => machine < kept.Length ? kept[machine] : inContext > 0);
        return () => new DensePairEvaluator(model, kept, inContext, plan.CreateEvaluator(), counter);
    }

    public (Panel Reciprocals, Panel ContextLogOdds) Evaluate(MatrixView frames)
    {
        Panel decisions = decisionEvaluator.DecisionValues(frames);
        coupling.ComputeLogOddsAgainst(decisions, isPairKept.Length, logOdds.Values);
        counter.Add(frames.RowCount, (long)frames.RowCount * machinesPerFrame);
        return (coupling.InversePosteriors(decisions), logOdds);
    }
}
