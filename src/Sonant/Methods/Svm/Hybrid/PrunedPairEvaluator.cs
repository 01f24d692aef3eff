using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Frame by frame, the machines that a <see cref="PrunedCoupling"/> asks for, and those in context of its survivors.
/// </summary>
internal sealed class PrunedPairEvaluator : IPairEvaluator
{
    private readonly SvmHmmModel model;
    private readonly ContextClassPair[] contexts;
    private readonly OnDemandDecisionPlan.Evaluator decisionEvaluator;
    private readonly PrunedCoupling coupling;
    private readonly SvmEvaluationCounter counter;
    private readonly Panel inversePosteriors, logOdds;
    private int frameInBatch, evaluationCount;

    private PrunedPairEvaluator(SvmHmmModel model, SvmScoringSettings scoring, OnDemandDecisionPlan.Evaluator decisionEvaluator, SvmEvaluationCounter counter)
    {
        (this.model, this.decisionEvaluator, this.counter, contexts) = (model, decisionEvaluator, counter, scoring.ActiveContextPairs(model));
        coupling = new PrunedCoupling(model.ClassCount, scoring.KeptPairs(model), scoring.PruningThreshold ?? float.MaxValue, LogOddsAgainst);
        (inversePosteriors, logOdds) = (new Panel(model.ClassCount), new Panel(contexts.Sum(pair => pair.MachineCount)));
        inversePosteriors.Values.Fill(1);
    }

    public static Func<IPairEvaluator> CreateFactory(SvmHmmModel model, SvmScoringSettings scoring, SvmEvaluationCounter counter)
    {
        var plan = new OnDemandDecisionPlan(model.Store);
        return () => new PrunedPairEvaluator(model, scoring, plan.CreateEvaluator(), counter);
    }

    public (Panel Reciprocals, Panel ContextLogOdds) Evaluate(MatrixView frames)
    {
        // Each block starts alike, or scores would depend on what its thread had scored before.
        (coupling.Leader, evaluationCount) = (0, 0);
        for (int frame = 0; frame < frames.RowCount; frame++)
        {
            if ((frameInBatch = frame % OnDemandDecisionPlan.VectorsPerBatch) == 0)
            {
                decisionEvaluator.Load(frames.RowRange(frame, Math.Min(OnDemandDecisionPlan.VectorsPerBatch, frames.RowCount - frame)));
            }

            ReadOnlySpan<float> sums = coupling.InversePosteriors();
            for (int @class = 0; @class < sums.Length; @class++)
            {
                inversePosteriors[@class][frame] = sums[@class];
            }

            EvaluateContexts(frame);
        }

        counter.Add(frames.RowCount, evaluationCount);
        return (inversePosteriors, logOdds);
    }

    private void EvaluateContexts(int frame)
    {
        (int row, int first) = (0, OneVsOnePairs.CountFor(model.ClassCount));
        foreach (ContextClassPair pair in contexts)
        {
            bool matters = !coupling.IsPruned(pair.Positive) || !coupling.IsPruned(pair.Negative);
            foreach (int positive in pair.PositiveFrameCounts)
            {
                foreach (int negative in pair.NegativeFrameCounts)
                {
                    // Where neither class is likely, the clusters have the odds of their priors.
                    logOdds[row][frame] = matters ? LogOddsAgainst(first + row) : MathF.Log((float)negative / positive);
                    row++;
                }
            }
        }
    }

    private float LogOddsAgainst(int machine)
    {
        evaluationCount++;
        return decisionEvaluator.LogOddsAgainst(machine, frameInBatch);
    }
}
