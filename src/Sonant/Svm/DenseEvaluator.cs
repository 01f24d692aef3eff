using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Every machine that is not tied, on all frames at once.</summary>
internal sealed class DenseEvaluator(
    PairwiseStates model, bool[] kept, int inContext, DenseDecisions.Block block, EvaluationTally tally) : IPairEvaluator
{
    private readonly Coupling coupling = new(model.Store.Machines, model.Classes, kept);
    private readonly Panel logOdds = new(inContext);
    private readonly int evaluated = kept.Count(keeps => keeps) + inContext;

    public static Func<IPairEvaluator> Factory(PairwiseStates model, SvmScoring scoring, EvaluationTally tally)
    {
        (bool[] kept, int inContext) = (scoring.KeptPairs(model), scoring.ContextsOf(model).Sum(pair => pair.MachineCount));
        var plan = new DenseDecisions(model.Store, machine => machine < kept.Length ? kept[machine] : inContext > 0);
        return () => new DenseEvaluator(model, kept, inContext, plan.CreateBlock(), tally);
    }

    public (Panel Reciprocals, Panel ContextLogOdds) Evaluate(MatrixView frames)
    {
        Panel decisions = block.Decide(frames);
        coupling.Against(decisions, kept.Length, logOdds.Values);
        tally.Add(frames.Rows, (long)frames.Rows * evaluated);
        return (coupling.Reciprocals(decisions), logOdds);
    }
}
