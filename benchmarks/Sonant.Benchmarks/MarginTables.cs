using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>
/// Measures and prints the tables of the large-margin HMMs and the semi-Markov model. With <c>--passes 0</c>, a recipe gives the
/// maximum-likelihood model from which it starts.
/// </summary>
internal static class MarginTables
{
    private static readonly int[] PaperSizes = [1, 2, 4, 8];

    // The search for a start's insertion penalty goes from 0 in steps of this size, for as long as the error falls.
    private const double PenaltyStep = 2;

    /// <summary>Table <c>margin</c>: frame and sequence margins with one state per phone, as in Sha and Saul (2006).</summary>
    public static void PrintHmms(Experiment experiment)
    {
        PrintHeader("Components", "Maximum likelihood", "Frame margin", "Sequence margin", "Its change");
        foreach (int components in PaperSizes.Concat([16, 32]))
        {
            string size = $"--states 1 --components {components}";
            TestResult start = TestStart(experiment, $"margin {size}");
            TestResult? frame = PaperSizes.Contains(components) ? TestAtBestPenalty(experiment, $"margin-frame {size}") : null;
            TestResult sequence = Test(experiment, $"margin {size}");
            PrintRow($"{components}", $"{start}", $"{frame}", $"{sequence}", sequence.ChangeFrom(start));
        }
    }

    /// <summary>Table <c>margin-settings</c>: from Sonant's defaults to the paper's settings, one option at a time.</summary>
    public static void PrintSettings(Experiment experiment)
    {
        string[] steps =
        [
            "--mixture-scale 1", "--perturbation 0", "--trace-weight 1e-6", "--fixed-targets", "--margin 1 --soft-max-scale 1",
            "--solver batch",
        ];
        string recipe = "margin --states 1 --components 4";
        PrintHeader("Options", "Phone error", "Change from the row above", "Training");
        TestResult previous = Test(experiment, recipe);
        PrintRow($"`{recipe}`", $"{previous}", "", $"{Train(experiment, recipe).Cost}");
        foreach (string step in steps)
        {
            recipe += $" {step}";
            TestResult result = Test(experiment, recipe);
            PrintRow($"and `{step}`", $"{result}", result.ChangeFrom(previous), $"{Train(experiment, recipe).Cost}");
            previous = result;
        }
    }

    /// <summary>Table <c>semi-markov</c>: the semi-Markov model beside the three-state HMM of the same size.</summary>
    public static void PrintSemiMarkov(Experiment experiment)
    {
        PrintHeader(
            "Components", "HMM, start", "HMM, trained", "Its change", "Semi-Markov, start", "Semi-Markov, trained",
            "Against the HMM");
        foreach (int components in PaperSizes)
        {
            string hmm = $"margin --components {components}";
            string segmental = $"semi-markov --components {components}";
            TestResult hmmStart = TestStart(experiment, hmm);
            TestResult hmmTrained = Test(experiment, hmm);
            TestResult segmentalTrained = Test(experiment, segmental);
            PrintRow(
                $"{components}", $"{hmmStart}", $"{hmmTrained}", hmmTrained.ChangeFrom(hmmStart),
                $"{TestStart(experiment, segmental)}", $"{segmentalTrained}", segmentalTrained.ChangeFrom(hmmTrained));
        }
    }

    /// <summary>Table <c>ablations</c>: the semi-Markov model with one of its parts changed or removed.</summary>
    public static void PrintAblations(Experiment experiment)
    {
        (string Baseline, string Changed)[] ablations =
        [
            ("--components 1", "--components 1 --loss hard-max"),
            ("--components 1 --loss hard-max", "--components 1 --loss perceptron"),
            ("--components 1", "--components 1 --no-durations"),
            ("--components 1", "--components 3 --bins 1"),
            ("--components 1", "--components 1 --norm-weight 1e-7"),
            ("--components 1", "--components 1 --perturbation 0"),
            ("--components 1 --perturbation 0", "--components 1 --perturbation 0 --solver batch --passes 6"),
            ("--components 4", "--components 4 --dominant-ellipsoid"),
            ("--components 1", "--components 1 --preset paper"),
        ];
        PrintHeader("`semi-markov` with", "Phone error", "Against", "Change");
        foreach ((string baseline, string changed) in ablations)
        {
            TestResult result = Test(experiment, $"semi-markov {changed}");
            string change = result.ChangeFrom(Test(experiment, $"semi-markov {baseline}"));
            PrintRow($"`{changed}`", $"{result}", $"`{baseline}`", change);
        }
    }

    /// <summary>Table <c>margin-costs</c>: the time and memory of the default and the largest models.</summary>
    public static void PrintCosts(Experiment experiment)
    {
        PrintHeader("`--recipe`", "Training", $"Recognising `{experiment.TestSet.Name}`");
        foreach (string recipe in new[] { "margin", "semi-markov", "semi-markov --components 32" })
        {
            PrintRow($"`{recipe}`", $"{Train(experiment, recipe).Cost}", $"{Test(experiment, recipe).Cost}");
        }
    }

    /// <summary>Trains a recipe on some sets, or by default on the training set, and recognises the test set's phones.</summary>
    public static TestResult Test(Experiment experiment, string recipe, params DataSet[] sets) =>
        experiment.RecognizePhones(Train(experiment, recipe, sets), experiment.TestSet);

    /// <summary>As <see cref="Test"/>, for the recipe's maximum-likelihood start at its best insertion penalty.</summary>
    public static TestResult TestStart(Experiment experiment, string recipe, params DataSet[] sets) =>
        TestAtBestPenalty(experiment, $"{recipe} --passes 0", sets);

    private static TrainedModel Train(Experiment experiment, string recipe, params DataSet[] sets) =>
        experiment.Train(recipe, experiment.Train("mono"), sets);

    // Sequence training learns an insertion penalty. A model without that training gets the best one for the test set itself, so
    // that no part of a gain over it can be due to the penalty.
    private static TestResult TestAtBestPenalty(Experiment experiment, string recipe, params DataSet[] sets)
    {
        TrainedModel model = Train(experiment, recipe, sets);
        TestResult At(double penalty) => experiment.RecognizePhones(model, experiment.TestSet, $"--insertion-penalty {penalty}");

        TestResult best = At(0);
        foreach (double step in new[] { PenaltyStep, -PenaltyStep })
        {
            for (double penalty = step; At(penalty) is var result && result.ErrorRate < best.ErrorRate; penalty += step)
            {
                best = result;
            }
        }

        return best;
    }
}
