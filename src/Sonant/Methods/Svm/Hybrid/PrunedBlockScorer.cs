using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Scores an SVM/HMM with pruning, one frame at a time (Bolaños 2008, section 7.2.2). Starting from the classes of the search's
/// active states, it evaluates only the SVMs that a <see cref="PrunedCoupling"/> asks for, and the context-dependent SVMs of the
/// classes that survive. Not thread-safe.
/// </summary>
internal sealed class PrunedBlockScorer : IActiveStateScorer
{
    private const int FramesPerBatch = OnDemandDecisionPlan.VectorsPerBatch;

    private readonly SvmHmmModel model;
    private readonly ContextClassPair[] contextPairs;
    private readonly OnDemandDecisionPlan.Evaluator decisionEvaluator;
    private readonly PrunedCoupling coupling;
    private readonly StateScoreCombiner combiner;
    private readonly SvmEvaluationCounter counter;
    private readonly Matrix projectedFrames = new(0, 0);
    private readonly bool[] isClassActive;

    // A row for each class, and a row for each SVM of one context pair. Only the current frame's column is in use.
    private readonly Panel inversePosteriors, contextLogOdds;
    private int frameInBatch, evaluationCount;

    private PrunedBlockScorer(
        SvmHmmModel model, SvmScoringSettings scoring, bool[] isPairKept, OnDemandDecisionPlan plan, SvmEvaluationCounter counter)
    {
        this.model = model;
        this.counter = counter;
        contextPairs = scoring.ActiveContextPairs(model);
        decisionEvaluator = plan.CreateEvaluator();
        coupling = new PrunedCoupling(model.ClassCount, isPairKept, scoring.PruningThreshold ?? float.MaxValue, LogOddsAgainst);
        combiner = new StateScoreCombiner(model, scoring.ContextScoring);
        isClassActive = new bool[model.ClassCount];
        inversePosteriors = new Panel(model.ClassCount);
        contextLogOdds = new Panel(model.MaxSvmsPerContextPair);
    }

    /// <summary>Builds the plan that all threads share, and returns a function that creates one thread's scorer.</summary>
    public static Func<IBlockScorer> CreateFactory(
        SvmHmmModel model, SvmScoringSettings scoring, bool[] isPairKept, SvmEvaluationCounter counter)
    {
        var plan = new OnDemandDecisionPlan(model.Store);
        return () => new PrunedBlockScorer(model, scoring, isPairKept, plan, counter);
    }

    public void Load(MatrixView frames) =>
        model.Metric.Apply(frames, 0, projectedFrames.Reshape(frames.RowCount, model.Metric.OutputDimension).Values);

    /// <summary>Scores the block with all classes active, so that the scores of separate calls are comparable.</summary>
    public void Score(ReadOnlySpan<int> states, Panel scores)
    {
        Array.Fill(isClassActive, true);
        for (int frame = 0; frame < projectedFrames.RowCount; frame++)
        {
            ScoreAmongActiveClasses(frame, states, scores);
        }
    }

    public void ScoreFrame(int frame, ReadOnlySpan<int> activeStates, Panel scores)
    {
        Array.Clear(isClassActive);
        foreach (int state in activeStates)
        {
            // A state without a class is scored from the posteriors of all the others.
            if (model.States[state].Class == StateClass.Unknown)
            {
                Array.Fill(isClassActive, true);
                break;
            }

            isClassActive[model.States[state].Class] = true;
        }

        ScoreAmongActiveClasses(frame, activeStates, scores);
    }

    private void ScoreAmongActiveClasses(int frame, ReadOnlySpan<int> states, Panel scores)
    {
        // Every block starts from the same leader, or its scores would depend on what this thread had scored before.
        if (frame == 0)
        {
            coupling.Leader = 0;
        }

        frameInBatch = frame % FramesPerBatch;
        if (frameInBatch == 0)
        {
            decisionEvaluator.Load(
                projectedFrames.View.RowRange(frame, Math.Min(FramesPerBatch, projectedFrames.RowCount - frame)));
        }

        evaluationCount = 0;
        ReadOnlySpan<float> frameInversePosteriors = coupling.InversePosteriors(isClassActive);
        for (int classIndex = 0; classIndex < frameInversePosteriors.Length; classIndex++)
        {
            inversePosteriors[classIndex][frame] = frameInversePosteriors[classIndex];
        }

        EvaluateContextSvms(frame);
        counter.Add(frameCount: 1, evaluationCount);
        combiner.Score(states, inversePosteriors, frame..(frame + 1), scores);
    }

    private void EvaluateContextSvms(int frame)
    {
        int firstSvm = model.FirstContextSvm;
        int firstCluster = 0;
        foreach (ContextClassPair pair in contextPairs)
        {
            bool areBothPruned = coupling.IsPruned(pair.Positive) && coupling.IsPruned(pair.Negative);
            int svmCount = areBothPruned ? 0 : pair.SvmCount;
            for (int svm = 0; svm < svmCount; svm++)
            {
                contextLogOdds[svm][frame] = LogOddsAgainst(firstSvm + svm);
            }

            combiner.SetContext(pair, firstCluster, contextLogOdds.RowRange(0, svmCount));
            firstSvm += pair.SvmCount;
            firstCluster += pair.ClusterCount;
        }
    }

    private float LogOddsAgainst(int svm)
    {
        evaluationCount++;
        return decisionEvaluator.LogOddsAgainst(svm, frameInBatch);
    }
}
