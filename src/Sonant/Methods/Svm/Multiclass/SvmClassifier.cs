using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>How two-class machines choose among more classes (Bolaños 2008, section 2.3).</summary>
internal enum MulticlassDecisionRule
{
    Voting,
    Dag,
    Coupling,
    OneAgainstRest,
}

/// <summary>Support vector machines for separate vectors. Immutable.</summary>
/// <param name="Store">A machine for each of the <see cref="OneVsOnePairs"/>, or for each class against the rest.</param>
/// <param name="ClassCount">Their number.</param>
/// <param name="Rule">How a class is chosen. A draw goes to the class with the lower number.</param>
internal sealed record SvmClassifier(SupportVectorStore Store, int ClassCount, MulticlassDecisionRule Rule)
{
    private const float DefaultCost = 4, DefaultRelativeGamma = 1;

    public static int MachineCountFor(int classCount, MulticlassDecisionRule rule) =>
        rule == MulticlassDecisionRule.OneAgainstRest ? classCount : OneVsOnePairs.CountFor(classCount);

    /// <summary>The vectors should have a mean of 0.</summary>
    public static SvmClassifier Train(
        Matrix vectors, int[] labels, int classCount, MulticlassDecisionRule rule, SvmSettings settings, Workers workers)
    {
        (var points, ClassExamples[] samples) = (new KernelPoints(vectors.View, settings.IsLinear), ClassExamples.ByClass(labels, classCount));
        (int Positive, int Negative)[] pairs = OneVsOnePairs.All(classCount);
        ClassPair ContestOf(int index) => rule == MulticlassDecisionRule.OneAgainstRest
            ? new ClassPair(samples[index], ClassExamples.Union(samples.Where((_, other) => other != index)))
            : new ClassPair(samples[pairs[index].Positive], samples[pairs[index].Negative]);

        var batch = new SvmBatchTrainer(points, settings, SvmHyperparameters.ScaledToData(points, DefaultCost, DefaultRelativeGamma), workers);
        int machines = MachineCountFor(classCount, rule);
        batch.SearchSharedGrid(machines, ContestOf);
        workers.Progress.BeginStage("Training", machines);
        return new SvmClassifier(SupportVectorStore.Create(points, batch.TrainAll(machines, ContestOf)), classCount, rule);
    }

    public int[] Predict(Matrix vectors, Workers workers)
    {
        Matrix merits = ClassScores(vectors, Rule, workers);
        return [.. Enumerable.Range(0, vectors.RowCount).Select(row => TensorPrimitives.IndexOfMax(merits[row]))];
    }

    /// <summary>A row for each vector, which adds up to 1.</summary>
    public Matrix Probabilities(Matrix vectors, Workers workers)
    {
        Matrix merits = ClassScores(vectors, Rule == MulticlassDecisionRule.OneAgainstRest ? Rule : MulticlassDecisionRule.Coupling, workers);
        for (int row = 0; row < merits.RowCount; row++)
        {
            TensorPrimitives.Divide(merits[row], TensorPrimitives.Sum(merits[row]), merits[row]);
        }

        return merits;
    }

    // For each vector and class: its votes, 1 for the winner of the graph, or a posterior that is not yet normalised.
    private Matrix ClassScores(Matrix vectors, MulticlassDecisionRule rule, Workers workers)
    {
        var merits = new Matrix(vectors.RowCount, ClassCount);
        bool[] all = [.. Store.Machines.Select(_ => true)];
        workers.ForEach(
            Panel.PaddedWidth(vectors.RowCount) / Panel.Width,
            () => (Block: Store.DecisionPlan.CreateEvaluator(), Coupling: new PairwiseCoupling(Store.Machines, ClassCount, all)),
            (block, own) =>
            {
                int first = block * Panel.Width, count = Math.Min(Panel.Width, vectors.RowCount - first);
                Panel decisions = own.Block.DecisionValues(vectors.View.RowRange(first, count));
                Panel rows = rule == MulticlassDecisionRule.Coupling ? own.Coupling.InversePosteriors(decisions) : decisions;
                for (int column = 0; column < count; column++)
                {
                    ScoreClasses(new MatrixView(rows.Values[column..], 1, rows.RowCount, 0, Panel.Width), rule, merits[first + column]);
                }
            });
        return merits;
    }

    private void ScoreClasses(MatrixView values, MulticlassDecisionRule rule, Span<float> classScores)
    {
        if (rule == MulticlassDecisionRule.Dag)
        {
            (int low, int high) = (0, ClassCount - 1);
            while (low < high)
            {
                (low, high) = values[0, OneVsOnePairs.IndexOf(low, high)] >= 0 ? (low, high - 1) : (low + 1, high);
            }

            classScores[low] = 1;
            return;
        }

        for (int @class = 0; @class < ClassCount; @class++)
        {
            for (int earlier = 0; earlier < @class && rule == MulticlassDecisionRule.Voting; earlier++)
            {
                classScores[values[0, OneVsOnePairs.IndexOf(earlier, @class)] >= 0 ? earlier : @class]++;
            }

            classScores[@class] = rule switch
            {
                MulticlassDecisionRule.Coupling => 1 / values[0, @class],
                MulticlassDecisionRule.OneAgainstRest => 1 / (1 + PairwiseCoupling.ClampedOdds(Store.Machines[@class].Sigmoid.LogOddsAgainst(values[0, @class]))),
                _ => classScores[@class],
            };
        }
    }
}
