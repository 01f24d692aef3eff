using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Scores an SVM/HMM without pruning. Every SVM that the scoring settings keep is evaluated when a block of frames is loaded, and
/// the results are combined for each state on request. Not thread-safe.
/// </summary>
internal sealed class DenseBlockScorer : IBlockScorer
{
    private readonly SvmHmmModel model;
    private readonly ContextClassPair[] contextPairs;
    private readonly BatchDecisionPlan.Evaluator decisionEvaluator;
    private readonly PairwiseCoupling coupling;
    private readonly StateScoreCombiner combiner;
    private readonly SvmEvaluationCounter counter;
    private readonly int svmsPerFrame;
    private readonly Matrix projectedFrames = new(0, 0);

    // A row for each SVM of one context pair.
    private readonly Panel contextLogOdds;
    private Panel inversePosteriors = new(0);

    private DenseBlockScorer(
        SvmHmmModel model, SvmScoringSettings scoring, bool[] isPairKept, BatchDecisionPlan plan, SvmEvaluationCounter counter)
    {
        this.model = model;
        this.counter = counter;
        contextPairs = scoring.ActiveContextPairs(model);
        decisionEvaluator = plan.CreateEvaluator();
        coupling = new PairwiseCoupling(model.Store.Svms, model.ClassCount, isPairKept);
        combiner = new StateScoreCombiner(model, scoring.ContextScoring);
        svmsPerFrame = isPairKept.Count(isKept => isKept) + contextPairs.Sum(pair => pair.SvmCount);
        contextLogOdds = new Panel(model.MaxSvmsPerContextPair);
    }

    /// <summary>Builds the plan that all threads share, and returns a function that creates one thread's scorer.</summary>
    public static Func<IBlockScorer> CreateFactory(
        SvmHmmModel model, SvmScoringSettings scoring, bool[] isPairKept, SvmEvaluationCounter counter)
    {
        bool usesContext = scoring.ContextScoring != ContextScoringRule.None;
        var plan = new BatchDecisionPlan(model.Store, svm => svm < model.FirstContextSvm ? isPairKept[svm] : usesContext);
        return () => new DenseBlockScorer(model, scoring, isPairKept, plan, counter);
    }

    public void Load(MatrixView frames)
    {
        model.Metric.Apply(frames, 0, projectedFrames.Reshape(frames.RowCount, model.Metric.OutputDimension).Values);
        Panel decisions = decisionEvaluator.DecisionValues(projectedFrames.View);
        counter.Add(frames.RowCount, (long)frames.RowCount * svmsPerFrame);
        inversePosteriors = coupling.InversePosteriors(decisions);

        int firstSvm = model.FirstContextSvm;
        int firstCluster = 0;
        foreach (ContextClassPair pair in contextPairs)
        {
            Span<float> logOdds = contextLogOdds.RowRange(0, pair.SvmCount);
            coupling.ComputeLogOddsAgainst(decisions, firstSvm, logOdds);
            combiner.SetContext(pair, firstCluster, logOdds);
            firstSvm += pair.SvmCount;
            firstCluster += pair.ClusterCount;
        }
    }

    public void Score(ReadOnlySpan<int> states, Panel scores) => combiner.Score(states, inversePosteriors, Range.All, scores);
}
