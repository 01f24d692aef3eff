using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Evaluates an SVM/HMM with pruning, one frame at a time. It evaluates only the SVMs that a <see cref="PrunedCoupling"/> asks
/// for, and the context-dependent SVMs of the classes that survive.
/// </summary>
internal sealed class PrunedPairEvaluator : IPairEvaluator
{
    private const int FramesPerBatch = OnDemandDecisionPlan.VectorsPerBatch;

    private readonly ContextClassPair[] contextPairs;
    private readonly int firstContextSvm;
    private readonly OnDemandDecisionPlan.Evaluator decisionEvaluator;
    private readonly PrunedCoupling coupling;
    private readonly SvmEvaluationCounter counter;
    private readonly Panel inversePosteriors, contextLogOdds;
    private int frameInBatch, evaluationCount;

    private PrunedPairEvaluator(
        SvmHmmModel model, SvmScoringSettings scoring, OnDemandDecisionPlan plan, SvmEvaluationCounter counter)
    {
        this.counter = counter;
        contextPairs = scoring.ActiveContextPairs(model);
        firstContextSvm = OneVsOnePairs.CountFor(model.ClassCount);
        decisionEvaluator = plan.CreateEvaluator();
        float threshold = scoring.PruningThreshold ?? float.MaxValue;
        coupling = new PrunedCoupling(model.ClassCount, scoring.KeptPairs(model), threshold, LogOddsAgainst);
        inversePosteriors = new Panel(model.ClassCount);
        inversePosteriors.Values.Fill(1);
        contextLogOdds = new Panel(contextPairs.Sum(pair => pair.SvmCount));
    }

    /// <summary>Builds the plan that all threads share, and returns a function that creates one thread's evaluator.</summary>
    public static Func<IPairEvaluator> CreateFactory(SvmHmmModel model, SvmScoringSettings scoring, SvmEvaluationCounter counter)
    {
        var plan = new OnDemandDecisionPlan(model.Store);
        return () => new PrunedPairEvaluator(model, scoring, plan, counter);
    }

    public (Panel InversePosteriors, Panel ContextLogOdds) Evaluate(MatrixView frames)
    {
        // Every block starts from the same leader, or its scores would depend on what this thread had scored before.
        coupling.Leader = 0;
        evaluationCount = 0;
        for (int frame = 0; frame < frames.RowCount; frame++)
        {
            frameInBatch = frame % FramesPerBatch;
            if (frameInBatch == 0)
            {
                decisionEvaluator.Load(frames.RowRange(frame, Math.Min(FramesPerBatch, frames.RowCount - frame)));
            }

            ReadOnlySpan<float> frameInversePosteriors = coupling.InversePosteriors();
            for (int classIndex = 0; classIndex < frameInversePosteriors.Length; classIndex++)
            {
                inversePosteriors[classIndex][frame] = frameInversePosteriors[classIndex];
            }

            EvaluateContextSvms(frame);
        }

        counter.Add(frames.RowCount, evaluationCount);
        return (inversePosteriors, contextLogOdds);
    }

    private void EvaluateContextSvms(int frame)
    {
        int row = 0;
        foreach (ContextClassPair pair in contextPairs)
        {
            // If both classes are pruned, the pair's SVMs are skipped, and the clusters get their prior odds.
            bool areBothPruned = coupling.IsPruned(pair.Positive) && coupling.IsPruned(pair.Negative);
            foreach (int positiveFrames in pair.PositiveFrameCounts)
            {
                foreach (int negativeFrames in pair.NegativeFrameCounts)
                {
                    contextLogOdds[row][frame] = areBothPruned
                        ? MathF.Log((float)negativeFrames / positiveFrames)
                        : LogOddsAgainst(firstContextSvm + row);
                    row++;
                }
            }
        }
    }

    private float LogOddsAgainst(int svm)
    {
        evaluationCount++;
        return decisionEvaluator.LogOddsAgainst(svm, frameInBatch);
    }
}
