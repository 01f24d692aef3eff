using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>
/// Measures and prints the tables of the large-margin HMMs and the semi-Markov model. With <c>--passes 0</c>, a recipe gives the
/// maximum-likelihood model from which it starts.
/// </summary>
internal static class MarginTables
{
    /// <summary>Table <c>margin</c>: frame and sequence margins with one state per phone, as in Sha and Saul (2006).</summary>
    public static void PrintHmms(Experiment experiment)
    {
        PrintHeader("Components", "Maximum likelihood", "Frame margin", "Sequence margin", "Against its start");
        foreach (int components in new[] { 1, 2, 4, 8 })
        {
            string size = $"--states 1 --components {components}";
            TestResult initial = TrainAndTest(experiment, $"margin {size} --passes 0");
            TestResult frame = TrainAndTest(experiment, $"margin-frame {size}");
            TestResult sequence = TrainAndTest(experiment, $"margin {size}");
            PrintRow(
                $"{components}", $"{initial}", $"{frame}", $"{sequence}",
                FormatRelativeChange(initial.ErrorRate, sequence.ErrorRate));
        }
    }

    /// <summary>Table <c>semi-markov</c>: the semi-Markov model and a large-margin HMM, before and after training.</summary>
    public static void PrintSemiMarkov(Experiment experiment)
    {
        PrintHeader("`--recipe`", "Start", "Trained", "Change", "Training", $"Recognising `{experiment.TestSet.Name}`");
        foreach (string recipe in new[] { "margin --components 1", "semi-markov --components 1", "semi-markov --components 8" })
        {
            TestResult initial = TrainAndTest(experiment, $"{recipe} --passes 0");
            TestResult trained = TrainAndTest(experiment, recipe);
            PrintRow(
                $"`{recipe}`", $"{initial}", $"{trained}",
                FormatRelativeChange(initial.ErrorRate, trained.ErrorRate), $"{TrainFromMono(experiment, recipe).Cost}",
                $"{trained.Cost}");
        }
    }

    /// <summary>Table <c>ablations</c>: the semi-Markov model with one of its parts changed or removed.</summary>
    public static void PrintAblations(Experiment experiment)
    {
        PrintHeader("`semi-markov --components 1` with", "Phone error");
        string[] ablations = ["--loss hard-max", "--loss perceptron", "--no-durations", "--bins 1", "--solver batch --passes 10"];
        foreach (string ablation in ablations)
        {
            TestResult ablated = TrainAndTest(experiment, $"semi-markov --components 1 {ablation}");
            PrintRow($"`{ablation}`", $"{ablated}");
        }
    }

    /// <summary>Table <c>margin-sat</c>: margin training from a <c>sat</c> model, and semi-Markov rescoring after it.</summary>
    public static void PrintFromSat(Experiment experiment)
    {
        PrintHeader("Model", "Training", "Phone error", "Word error", "Recognising words");
        TrainedModel margin = experiment.Train("margin", experiment.Train("sat"));
        TestResult phones = experiment.RecognizePhones(margin, experiment.TestSet);
        TestResult? words = experiment.HasLexicon ? experiment.RecognizeWords(margin, experiment.TestSet) : null;
        PrintRow("`margin`, from `sat`", $"{margin.Cost}", $"{phones}", $"{words}", $"{words?.Cost}");

        TrainedModel rescorer = experiment.Train("semi-markov --components 1", margin);
        TestResult rescored = experiment.RecognizePhones(rescorer, experiment.TestSet);
        PrintRow("`semi-markov --components 1`, from that", "", $"{rescored}", "", "");
    }

    public static string FormatRelativeChange(double before, double after) => $"{(after / before) - 1:+0.0%;-0.0%}";

    private static TrainedModel TrainFromMono(Experiment experiment, string recipe) =>
        experiment.Train(recipe, experiment.Train("mono"));

    private static TestResult TrainAndTest(Experiment experiment, string recipe) =>
        experiment.RecognizePhones(TrainFromMono(experiment, recipe), experiment.TestSet);
}
