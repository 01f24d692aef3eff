using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Frame by frame, the machines that a <see cref="PrunedCoupling"/> asks for, and those in context of its survivors.
/// </summary>
internal sealed class PrunedEvaluator : IPairEvaluator
{
    private readonly PairwiseStates model;
    private readonly ContextPair[] contexts;
    private readonly SingleDecisions.Block block;
    private readonly PrunedCoupling coupling;
    private readonly EvaluationTally tally;
    private readonly Panel reciprocals, logOdds;
    private int loaded, evaluated;

    private PrunedEvaluator(PairwiseStates model, SvmScoring scoring, SingleDecisions.Block block, EvaluationTally tally)
    {
        (this.model, this.block, this.tally, contexts) = (model, block, tally, scoring.ContextsOf(model));
        coupling = new PrunedCoupling(model.Classes, scoring.KeptPairs(model), scoring.Pruning ?? float.MaxValue, Against);
        (reciprocals, logOdds) = (new Panel(model.Classes), new Panel(contexts.Sum(pair => pair.MachineCount)));
        reciprocals.Values.Fill(1);
    }

    public static Func<IPairEvaluator> Factory(PairwiseStates model, SvmScoring scoring, EvaluationTally tally)
    {
        var plan = new SingleDecisions(model.Store);
        return () => new PrunedEvaluator(model, scoring, plan.CreateBlock(), tally);
    }

    public (Panel Reciprocals, Panel ContextLogOdds) Evaluate(MatrixView frames)
    {
        // Each block starts alike, or scores would depend on what its thread had scored before.
        (coupling.Leader, evaluated) = (0, 0);
        for (int frame = 0; frame < frames.Rows; frame++)
        {
            if ((loaded = frame % SingleDecisions.Batch) == 0)
            {
                block.Load(frames.RowRange(frame, Math.Min(SingleDecisions.Batch, frames.Rows - frame)));
            }

            ReadOnlySpan<float> sums = coupling.Reciprocals();
            for (int @class = 0; @class < sums.Length; @class++)
            {
                reciprocals[@class][frame] = sums[@class];
            }

            EvaluateContexts(frame);
        }

        tally.Add(frames.Rows, evaluated);
        return (reciprocals, logOdds);
    }

    private void EvaluateContexts(int frame)
    {
        (int row, int first) = (0, Pairs.CountFor(model.Classes));
        foreach (ContextPair pair in contexts)
        {
            bool matters = !coupling.IsPruned(pair.Positive) || !coupling.IsPruned(pair.Negative);
            foreach (int positive in pair.PositiveFrames)
            {
                foreach (int negative in pair.NegativeFrames)
                {
                    // Where neither class is likely, the clusters have the odds of their priors.
                    logOdds[row][frame] = matters ? Against(first + row) : MathF.Log((float)negative / positive);
                    row++;
                }
            }
        }
    }

    private float Against(int machine)
    {
        evaluated++;
        return block.Against(machine, loaded);
    }
}
