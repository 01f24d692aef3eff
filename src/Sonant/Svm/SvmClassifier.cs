using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>How two-class machines choose among more classes (Bolaños 2008, section 2.3).</summary>
internal enum ChoiceRule
{
    Voting,
    Dag,
    Coupling,
    OneAgainstRest,
}

/// <summary>Support vector machines for separate vectors. Immutable.</summary>
/// <param name="Store">A machine for each of the <see cref="Pairs"/>, or for each class against the rest.</param>
/// <param name="Classes">Their number.</param>
/// <param name="Rule">How a class is chosen. A draw goes to the class with the lower number.</param>
internal sealed record SvmClassifier(SupportStore Store, int Classes, ChoiceRule Rule)
{
    private const float UsualCost = 4, UsualSharpness = 1;

    public static int MachinesFor(int classes, ChoiceRule rule) =>
        rule == ChoiceRule.OneAgainstRest ? classes : Pairs.CountFor(classes);

    /// <summary>The vectors should have a mean of 0.</summary>
    public static SvmClassifier Train(
        Matrix vectors, int[] labels, int classes, ChoiceRule rule, SvmSettings settings, Workers workers)
    {
        (var points, Sample[] samples) = (new Points(vectors.View, settings.IsLinear), Sample.ByClass(labels, classes));
        (int Positive, int Negative)[] pairs = Pairs.Of(classes);
        Contest ContestOf(int index) => rule == ChoiceRule.OneAgainstRest
            ? new Contest(samples[index], Sample.Union(samples.Where((_, other) => other != index)))
            : new Contest(samples[pairs[index].Positive], samples[pairs[index].Negative]);

        var batch = new MachineBatch(points, settings, Hyperparameters.For(points, UsualCost, UsualSharpness), workers);
        int machines = MachinesFor(classes, rule);
        batch.Search(machines, ContestOf);
        workers.Meter.Begin("Training", machines);
        return new SvmClassifier(SupportStore.Of(points, batch.Fit(machines, ContestOf)), classes, rule);
    }

    public int[] Predict(Matrix vectors, Workers workers)
    {
        Matrix merits = Evaluate(vectors, Rule, workers);
        return [.. Enumerable.Range(0, vectors.Rows).Select(row => TensorPrimitives.IndexOfMax(merits[row]))];
    }

    /// <summary>A row for each vector, which adds up to 1.</summary>
    public Matrix Probabilities(Matrix vectors, Workers workers)
    {
        Matrix merits = Evaluate(vectors, Rule == ChoiceRule.OneAgainstRest ? Rule : ChoiceRule.Coupling, workers);
        for (int row = 0; row < merits.Rows; row++)
        {
            TensorPrimitives.Divide(merits[row], TensorPrimitives.Sum(merits[row]), merits[row]);
        }

        return merits;
    }

    // For each vector and class: its votes, 1 for the winner of the graph, or a posterior that is not yet normalised.
    private Matrix Evaluate(Matrix vectors, ChoiceRule rule, Workers workers)
    {
        var merits = new Matrix(vectors.Rows, Classes);
        bool[] all = [.. Store.Machines.Select(_ => true)];
        workers.ForEach(
            Panel.Padded(vectors.Rows) / Panel.Width,
            () => (Block: Store.Plan.CreateBlock(), Coupling: new Coupling(Store.Machines, Classes, all)),
            (block, own) =>
            {
                int first = block * Panel.Width, count = Math.Min(Panel.Width, vectors.Rows - first);
                Panel decisions = own.Block.Decide(vectors.View.RowRange(first, count));
                Panel rows = rule == ChoiceRule.Coupling ? own.Coupling.Reciprocals(decisions) : decisions;
                for (int column = 0; column < count; column++)
                {
                    Judge(new MatrixView(rows.Values[column..], 1, rows.Rows, 0, Panel.Width), rule, merits[first + column]);
                }
            });
        return merits;
    }

    private void Judge(MatrixView values, ChoiceRule rule, Span<float> merits)
    {
        if (rule == ChoiceRule.Dag)
        {
            (int low, int high) = (0, Classes - 1);
            while (low < high)
            {
                (low, high) = values[0, Pairs.IndexOf(low, high)] >= 0 ? (low, high - 1) : (low + 1, high);
            }

            merits[low] = 1;
            return;
        }

        for (int @class = 0; @class < Classes; @class++)
        {
            for (int earlier = 0; earlier < @class && rule == ChoiceRule.Voting; earlier++)
            {
                merits[values[0, Pairs.IndexOf(earlier, @class)] >= 0 ? earlier : @class]++;
            }

            merits[@class] = rule switch
            {
                ChoiceRule.Coupling => 1 / values[0, @class],
                ChoiceRule.OneAgainstRest => 1 / (1 + Coupling.Odds(Store.Machines[@class].Sigmoid.Against(values[0, @class]))),
                _ => merits[@class],
            };
        }
    }
}
