using System.Numerics.Tensors;
using Sonant.Acoustics;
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
    public const float Scale = 1.5f;

    private const float UnknownCost = 1;

    private readonly SvmScoring scoring;
    private readonly Lazy<Func<IPairEvaluator>> createEvaluator;

    public SvmScorer(PairwiseStates model, SvmScoring scoring = default)
    {
        (Model, this.scoring) = (model, scoring);
        createEvaluator = new(() => scoring.Pruning is null
            ? DenseEvaluator.Factory(model, scoring, Tally)
            : PrunedEvaluator.Factory(model, scoring, Tally));
    }

    public PairwiseStates Model { get; }

    public EvaluationTally Tally { get; } = new();

    public int StateCount => Model.States.Length;

    public int Dimension => Model.Metric.Weights.Columns - 1;

    public IBlockScorer CreateBlockScorer() => new BlockScorer(Model, scoring, createEvaluator.Value());

    private sealed class BlockScorer(PairwiseStates model, SvmScoring scoring, IPairEvaluator evaluator) : IBlockScorer
    {
        private readonly float[] priors = Array.ConvertAll(model.Frames, frames => (float)frames / model.Frames.Sum());
        private readonly Matrix vectors = new(0, 0);
        private readonly Panel clusters = new(model.Contexts.Sum(pair => pair.ClusterCount)), work = new(1);
        private Panel reciprocals = new(0);

        public void Load(MatrixView frames)
        {
            model.Metric.Apply(frames, 0, vectors.Reshape(frames.Rows, model.Metric.Dimension).Values);
            (reciprocals, Panel logOdds) = evaluator.Evaluate(vectors.View);
            (int machine, int cluster) = (0, 0);
            foreach (ContextPair pair in scoring.ContextsOf(model))
            {
                Span<float> rows = logOdds.RowRange(machine, pair.MachineCount);
                Span<float> result = clusters.RowRange(cluster, pair.ClusterCount);
                if (scoring.Rule == ClusterRule.Product)
                {
                    pair.Products(rows, result);
                }
                else
                {
                    pair.Ratios(rows, result);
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
            reciprocals[state.Class].CopyTo(row);
            foreach (int cluster in scoring.Rule == ClusterRule.Product ? state.Clusters : [])
            {
                TensorPrimitives.Add(row, clusters[cluster], row);
            }

            TensorPrimitives.Multiply(row, priors[state.Class], row);
            TensorPrimitives.Log(row, row);
            TensorPrimitives.Multiply(row, -Scale, row);
            foreach (int cluster in scoring.Rule == ClusterRule.Ratio ? state.Clusters : [])
            {
                TensorPrimitives.MultiplyAdd(clusters[cluster], Scale / state.Clusters.Length, row, row);
            }
        }

        private void ScoreUnknown(Span<float> row)
        {
            row.Clear();
            for (int @class = model.FirstSpoken; @class < model.Classes; @class++)
            {
                TensorPrimitives.Reciprocal(reciprocals[@class], work[0]);
                TensorPrimitives.Add(row, work[0], row);
            }

            TensorPrimitives.Divide(row, MathF.Exp(UnknownCost) * TensorPrimitives.Sum(priors.AsSpan(model.FirstSpoken)), row);
            TensorPrimitives.Log(row, row);
            TensorPrimitives.Multiply(row, Scale, row);
        }
    }
}
