using System.Numerics.Tensors;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Gives the searches the emission scores of an <see cref="SvmHmmModel"/>. A state's score is the natural log of its class's
/// posterior over its prior (Bolaños 2008, eq. 4.5 and 6.6), times <see cref="ScoreScale"/>. A state without a class scores a
/// little below speech as a whole.
/// </summary>
internal sealed class SvmScorer : IStateScorer
{
    /// <summary>
    /// The factor on all log scores. Posteriors differ less between states than Gaussian likelihoods do. At this scale the same
    /// search weights suit both the SVMs and the Gaussians of a first pass.
    /// </summary>
    public const float ScoreScale = 1.5f;

    // How far a state without a class scores below speech as a whole, in natural log units before scaling.
    private const float UnknownStatePenalty = 1;

    private readonly SvmScoringSettings scoring;
    private readonly Lazy<Func<IPairEvaluator>> evaluatorFactory;

    public SvmScorer(SvmHmmModel model, SvmScoringSettings scoring = default)
    {
        Model = model;
        this.scoring = scoring;
        evaluatorFactory = new(() => scoring.PruningThreshold is null
            ? DensePairEvaluator.CreateFactory(model, scoring, EvaluationCounter)
            : PrunedPairEvaluator.CreateFactory(model, scoring, EvaluationCounter));
    }

    public SvmHmmModel Model { get; }

    public SvmEvaluationCounter EvaluationCounter { get; } = new();

    public int StateCount => Model.States.Length;

    public int Dimension => Model.Metric.Weights.ColumnCount - 1;

    public IBlockScorer CreateBlockScorer() => new BlockScorer(Model, scoring, evaluatorFactory.Value());

    /// <summary>
    /// Evaluates the SVMs when a block of frames is loaded, and combines their results for each state on request.
    /// </summary>
    private sealed class BlockScorer(SvmHmmModel model, SvmScoringSettings scoring, IPairEvaluator evaluator) : IBlockScorer
    {
        private readonly float[] priors =
            Array.ConvertAll(model.ClassFrameCounts, frameCount => (float)frameCount / model.ClassFrameCounts.Sum());

        private readonly Matrix projectedFrames = new(0, 0);
        private readonly Panel classPosterior = new(1);

        // A row for each context cluster: the odds against it under the product rule, or its log ratio under the ratio rule.
        private readonly Panel clusterScores = new(model.ContextPairs.Sum(pair => pair.ClusterCount));

        private Panel inversePosteriors = new(0);

        public void Load(MatrixView frames)
        {
            model.Metric.Apply(frames, 0, projectedFrames.Reshape(frames.RowCount, model.Metric.OutputDimension).Values);
            (inversePosteriors, Panel contextLogOdds) = evaluator.Evaluate(projectedFrames.View);

            int firstSvm = 0;
            int firstCluster = 0;
            foreach (ContextClassPair pair in scoring.ActiveContextPairs(model))
            {
                Span<float> pairLogOdds = contextLogOdds.RowRange(firstSvm, pair.SvmCount);
                Span<float> pairScores = clusterScores.RowRange(firstCluster, pair.ClusterCount);
                if (scoring.ContextScoring == ContextScoringRule.Product)
                {
                    pair.ComputeOddsProducts(pairLogOdds, pairScores);
                }
                else
                {
                    pair.ComputeLogRatios(pairLogOdds, pairScores);
                }

                firstSvm += pair.SvmCount;
                firstCluster += pair.ClusterCount;
            }
        }

        public void Score(ReadOnlySpan<int> states, Panel scores)
        {
            foreach (int state in states)
            {
                if (model.States[state].Class == StateClass.Unknown)
                {
                    ScoreUnknownState(scores[state]);
                }
                else
                {
                    ScoreState(model.States[state], scores[state]);
                }
            }
        }

        private void ScoreState(StateClass state, Span<float> row)
        {
            inversePosteriors[state.Class].CopyTo(row);
            if (scoring.ContextScoring == ContextScoringRule.Product)
            {
                // The odds against the state's clusters replace those of the pairs' own SVMs, which the coupling left out.
                foreach (int cluster in state.Clusters)
                {
                    TensorPrimitives.Add(row, clusterScores[cluster], row);
                }
            }

            // The score is −ScoreScale × log(prior / posterior).
            TensorPrimitives.Multiply(row, priors[state.Class], row);
            TensorPrimitives.Log(row, row);
            TensorPrimitives.Multiply(row, -ScoreScale, row);

            if (scoring.ContextScoring == ContextScoringRule.Ratio)
            {
                // Each tree of the class gives its own estimate of the context's log ratio, so the estimates are averaged.
                foreach (int cluster in state.Clusters)
                {
                    TensorPrimitives.MultiplyAdd(clusterScores[cluster], ScoreScale / state.Clusters.Length, row, row);
                }
            }
        }

        // Scores all speech classes as one: the sum of their posteriors over the sum of their priors, less the penalty.
        private void ScoreUnknownState(Span<float> row)
        {
            row.Clear();
            for (int classIndex = model.FirstSpeechClass; classIndex < model.ClassCount; classIndex++)
            {
                TensorPrimitives.Reciprocal(inversePosteriors[classIndex], classPosterior[0]);
                TensorPrimitives.Add(row, classPosterior[0], row);
            }

            float speechPrior = TensorPrimitives.Sum(priors.AsSpan(model.FirstSpeechClass));
            TensorPrimitives.Divide(row, MathF.Exp(UnknownStatePenalty) * speechPrior, row);
            TensorPrimitives.Log(row, row);
            TensorPrimitives.Multiply(row, ScoreScale, row);
        }
    }
}
