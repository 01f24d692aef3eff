using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>A multiclass classifier of independent vectors, built from binary SVMs. Immutable.</summary>
/// <param name="Store">An SVM for each of the <see cref="OneVsOnePairs"/>, or for each class against the rest.</param>
/// <param name="ClassCount">The number of classes.</param>
/// <param name="Rule">How the SVMs choose a class. A tie goes to the class with the lower number.</param>
internal sealed record SvmClassifier(SupportVectorStore Store, int ClassCount, MulticlassDecisionRule Rule)
{
    private const float DefaultCost = 4, DefaultRelativeGamma = 1;

    /// <summary>The number of binary SVMs that a rule needs.</summary>
    public static int SvmCountFor(int classCount, MulticlassDecisionRule rule) =>
        rule == MulticlassDecisionRule.OneAgainstRest ? classCount : OneVsOnePairs.CountFor(classCount);

    /// <summary>Trains a classifier on labelled vectors, whose mean should be 0.</summary>
    public static SvmClassifier Train(
        Matrix vectors, int[] labels, int classCount, MulticlassDecisionRule rule, SvmSettings settings, Workers workers)
    {
        var points = new KernelPoints(vectors.View, settings.IsLinear);
        ClassExamples[] classes = ClassExamples.ByClass(labels, classCount);
        (int Positive, int Negative)[] pairs = OneVsOnePairs.All(classCount);
        ClassPair PairAt(int index) => rule == MulticlassDecisionRule.OneAgainstRest
            ? new ClassPair(classes[index], ClassExamples.Union(classes.Where((_, other) => other != index)))
            : new ClassPair(classes[pairs[index].Positive], classes[pairs[index].Negative]);

        var defaults = SvmHyperparameters.ScaledToData(points, DefaultCost, DefaultRelativeGamma);
        var trainer = new SvmBatchTrainer(points, settings, defaults, workers);
        int svmCount = SvmCountFor(classCount, rule);
        trainer.SearchSharedGrid(svmCount, PairAt);
        workers.Progress.BeginStage("Training", svmCount);
        BinarySvm[] svms = trainer.TrainAll(svmCount, PairAt);
        return new SvmClassifier(SupportVectorStore.Create(points, svms), classCount, rule);
    }

    /// <summary>Returns the class of each row.</summary>
    public int[] Predict(Matrix vectors, Workers workers)
    {
        Matrix scores = ClassScores(vectors, Rule, workers);
        return [.. Enumerable.Range(0, vectors.RowCount).Select(row => TensorPrimitives.IndexOfMax(scores[row]))];
    }

    /// <summary>
    /// Returns a row of class posteriors for each vector, which adds up to 1. Every one-versus-one rule gets them by coupling.
    /// </summary>
    public Matrix Probabilities(Matrix vectors, Workers workers)
    {
        MulticlassDecisionRule rule = Rule == MulticlassDecisionRule.OneAgainstRest ? Rule : MulticlassDecisionRule.Coupling;
        Matrix posteriors = ClassScores(vectors, rule, workers);
        for (int row = 0; row < posteriors.RowCount; row++)
        {
            TensorPrimitives.Divide(posteriors[row], TensorPrimitives.Sum(posteriors[row]), posteriors[row]);
        }

        return posteriors;
    }

    // Returns a row for each vector and a column for each class. According to the rule, a score is a number of votes, 1 for the
    // winner of the decision graph, or an unnormalised posterior.
    private Matrix ClassScores(Matrix vectors, MulticlassDecisionRule rule, Workers workers)
    {
        var scores = new Matrix(vectors.RowCount, ClassCount);
        bool[] keepAllPairs = [.. Store.Svms.Select(_ => true)];
        (BatchDecisionPlan.Evaluator Evaluator, PairwiseCoupling Coupling) CreateBuffers() =>
            (Store.DecisionPlan.CreateEvaluator(), new PairwiseCoupling(Store.Svms, ClassCount, keepAllPairs));

        int blockCount = Panel.PaddedWidth(vectors.RowCount) / Panel.Width;
        workers.ForEach(blockCount, CreateBuffers, (block, buffers) =>
        {
            int first = block * Panel.Width;
            int count = Math.Min(Panel.Width, vectors.RowCount - first);
            Panel decisions = buffers.Evaluator.DecisionValues(vectors.View.RowRange(first, count));
            Panel? inversePosteriors =
                rule == MulticlassDecisionRule.Coupling ? buffers.Coupling.InversePosteriors(decisions) : null;
            for (int column = 0; column < count; column++)
            {
                Span<float> classScores = scores[first + column];
                switch (rule)
                {
                    case MulticlassDecisionRule.Voting:
                        CountVotes(decisions, column, classScores);
                        break;
                    case MulticlassDecisionRule.Dag:
                        classScores[DagWinner(decisions, column)] = 1;
                        break;
                    case MulticlassDecisionRule.Coupling:
                        ComputeCoupledPosteriors(inversePosteriors!, column, classScores);
                        break;
                    case MulticlassDecisionRule.OneAgainstRest:
                        ComputeOneAgainstRestPosteriors(decisions, column, classScores);
                        break;
                }
            }
        });
        return scores;
    }

    private static bool PositiveWins(Panel decisions, int column, int positive, int negative) =>
        decisions[OneVsOnePairs.IndexOf(positive, negative)][column] >= 0;

    private void CountVotes(Panel decisions, int column, Span<float> votes)
    {
        for (int negative = 0; negative < ClassCount; negative++)
        {
            for (int positive = 0; positive < negative; positive++)
            {
                int winner = PositiveWins(decisions, column, positive, negative) ? positive : negative;
                votes[winner]++;
            }
        }
    }

    // The first and the last remaining class are compared, and the loser is eliminated, until one class is left.
    private int DagWinner(Panel decisions, int column)
    {
        int first = 0;
        int last = ClassCount - 1;
        while (first < last)
        {
            if (PositiveWins(decisions, column, first, last))
            {
                last--;
            }
            else
            {
                first++;
            }
        }

        return first;
    }

    private void ComputeCoupledPosteriors(Panel inversePosteriors, int column, Span<float> posteriors)
    {
        for (int label = 0; label < ClassCount; label++)
        {
            posteriors[label] = 1 / inversePosteriors[label][column];
        }
    }

    private void ComputeOneAgainstRestPosteriors(Panel decisions, int column, Span<float> posteriors)
    {
        for (int label = 0; label < ClassCount; label++)
        {
            float logOddsAgainst = Store.Svms[label].Sigmoid.LogOddsAgainst(decisions[label][column]);
            posteriors[label] = 1 / (1 + PairwiseCoupling.ClampedOdds(logOddsAgainst));
        }
    }
}
