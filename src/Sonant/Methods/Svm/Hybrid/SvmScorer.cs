using System.Numerics.Tensors;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Pairwise machines behind the seam: a state scores its posterior over its prior (Bolaños 2008, eq. 4.5 and 6.6). A state of no
/// class scores a little under speech as a whole.
/// </summary>
internal sealed class SvmScorer : IStateScorer
{
    // Posteriors differ less from state to state than Gaussians' likelihoods do. At this scale the Gaussians of a
    // first pass can be searched with the same weights.
    public const float ScoreScale = 1.5f;

    private const float UnknownStatePenalty = 1;

    private readonly SvmScoringSettings scoring;
    private readonly Lazy<Func<IPairEvaluator>> createEvaluator;

    public SvmScorer(SvmHmmModel model, SvmScoringSettings scoring = default)
    {
        (Model, this.scoring) = (model, scoring);
        createEvaluator = new(() => scoring.PruningThreshold is null
            ? DensePairEvaluator.CreateFactory(model, scoring, EvaluationCounter)
            : PrunedPairEvaluator.CreateFactory(model, scoring, EvaluationCounter));
    }

    public SvmHmmModel Model { get; }

    public SvmEvaluationCounter EvaluationCounter { get; } = new();

    public int StateCount => Model.States.Length;

    public int Dimension => Model.Metric.Weights.ColumnCount - 1;

    public IBlockScorer CreateBlockScorer() => new BlockScorer(Model, scoring, createEvaluator.Value());

    private sealed class BlockScorer(SvmHmmModel model, SvmScoringSettings scoring, IPairEvaluator evaluator) : IBlockScorer
    {
        private readonly float[] priors = Array.ConvertAll(model.ClassFrameCounts, frames => (float)frames / model.ClassFrameCounts.Sum());
        private readonly Matrix vectors = new(0, 0);
        private readonly Panel clusterScores = new(model.ContextPairs.Sum(pair => pair.ClusterCount)), scratch = new(1);
        private Panel inversePosteriors = new(0);

        public void Load(MatrixView frames)
        {
            model.Metric.Apply(frames, 0, vectors.Reshape(frames.RowCount, model.Metric.OutputDimension).Values);
            (inversePosteriors, Panel logOdds) = evaluator.Evaluate(vectors.View);
            (int machine, int cluster) = (0, 0);
            foreach (ContextClassPair pair in scoring.ActiveContextPairs(model))
            {
                Span<float> rows = logOdds.RowRange(machine, pair.MachineCount);
                Span<float> result = clusterScores.RowRange(cluster, pair.ClusterCount);
                if (scoring.ContextScoring == ContextScoringRule.Product)
                {
                    pair.ComputeOddsProducts(rows, result);
                }
                else
                {
                    pair.ComputeLogRatios(rows, result);
                }

                (machine, cluster) = (machine + pair.MachineCount, cluster + pair.ClusterCount);
            }
        }

        public void Score(ReadOnlySpan<int> states, Panel scores)
        {
            foreach (int state in states)
            {
                if (model.States[state].Class == StateClass.Unknown)
                {
                    ScoreUnknown(scores[state]);
                }
                else
                {
                    Score(model.States[state], scores[state]);
                }
            }
        }

        // Each tree of a class gives its own estimate of the ratio, so they are averaged.
        private void Score(StateClass state, Span<float> row)
        {
            inversePosteriors[state.Class].CopyTo(row);
            foreach (int cluster in scoring.ContextScoring == ContextScoringRule.Product ? state.Clusters : [])
            {
                TensorPrimitives.Add(row, clusterScores[cluster], row);
            }

            TensorPrimitives.Multiply(row, priors[state.Class], row);
            TensorPrimitives.Log(row, row);
            TensorPrimitives.Multiply(row, -ScoreScale, row);
            foreach (int cluster in scoring.ContextScoring == ContextScoringRule.Ratio ? state.Clusters : [])
            {
                TensorPrimitives.MultiplyAdd(clusterScores[cluster], ScoreScale / state.Clusters.Length, row, row);
            }
        }

        private void ScoreUnknown(Span<float> row)
        {
            row.Clear();
            for (int @class = model.FirstSpeechClass; @class < model.ClassCount; @class++)
            {
                TensorPrimitives.Reciprocal(inversePosteriors[@class], scratch[0]);
                TensorPrimitives.Add(row, scratch[0], row);
            }

            TensorPrimitives.Divide(row, MathF.Exp(UnknownStatePenalty) * TensorPrimitives.Sum(priors.AsSpan(model.FirstSpeechClass)), row);
            TensorPrimitives.Log(row, row);
            TensorPrimitives.Multiply(row, ScoreScale, row);
        }
    }
}
