using Sonant.Hmm;

namespace Sonant.Svm;

/// <summary>
/// Gives the searches the emission scores of an <see cref="SvmHmmModel"/>, from a <see cref="DenseBlockScorer"/> or, with
/// pruning, a <see cref="PrunedBlockScorer"/>. <see cref="StateScoreCombiner"/> defines the scores.
/// </summary>
internal sealed class SvmScorer : IStateScorer
{
    private readonly Lazy<Func<IBlockScorer>> blockScorerFactory;

    /// <param name="model">The SVMs and their classes.</param>
    /// <param name="phoneOfClass">The phone that each class is a state of, which tying needs.</param>
    /// <param name="scoring">The tying, the pruning and the use of context.</param>
    public SvmScorer(SvmHmmModel model, int[] phoneOfClass, SvmScoringSettings scoring)
    {
        Model = model;
        blockScorerFactory = new(() =>
        {
            bool[] isPairKept = scoring.KeptPairs(model, phoneOfClass);
            return scoring.PruningThreshold is null
                ? DenseBlockScorer.CreateFactory(model, scoring, isPairKept, EvaluationCounter)
                : PrunedBlockScorer.CreateFactory(model, scoring, isPairKept, EvaluationCounter);
        });
    }

    public SvmHmmModel Model { get; }

    public SvmEvaluationCounter EvaluationCounter { get; } = new();

    public int StateCount => Model.States.Length;

    public int Dimension => Model.Metric.Weights.ColumnCount - 1;

    public IBlockScorer CreateBlockScorer() => blockScorerFactory.Value();
}
