using Sonant.Models;
using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>Table <c>margin-sat</c>: a <c>margin</c> model against its <c>sat</c> start, with the same adaptation.</summary>
internal static class TriphoneMarginTable
{
    // The two recipes adapt differently by default, which must not count as a gain of training.
    private const string Adaptation = "--adapt lattice-mllr";

    public static void Print(Experiment experiment)
    {
        TrainedModel sat = experiment.Train("sat");
        TrainedModel margin = experiment.Train("margin", sat);
        (string Name, TrainedModel Model)[] trained =
            [("`margin`, without its network", WithoutNetwork(experiment, margin)), ("`margin`", margin)];

        const string Change = "Change (95% interval)";
        PrintHeader("Set", "Model", "Phone error", Change, "Word error", Change, "Recognising words");
        foreach (DataSet set in experiment.TestSets)
        {
            (TestResult Phones, TestResult? Words) Test(TrainedModel model) => (
                experiment.RecognizePhones(model, set, Adaptation),
                experiment.HasLexicon ? experiment.RecognizeWords(model, set, Adaptation) : null);

            (TestResult satPhones, TestResult? satWords) = Test(sat);
            PrintRow($"`{set.Name}`", "`sat`", $"{satPhones:0.00}", "", $"{satWords:0.00}", "", $"{satWords?.Cost}");
            foreach ((string name, TrainedModel model) in trained)
            {
                (TestResult phones, TestResult? words) = Test(model);
                string[] phoneCells = [$"{phones:0.00}", phones.ChangeFrom(satPhones)];
                string[] wordCells = [$"{words:0.00}", words?.ChangeFrom(satWords!) ?? "", $"{words?.Cost}"];
                PrintRow([$"`{set.Name}`", name, .. phoneCells, .. wordCells]);
            }
        }

        Console.WriteLine();
        Console.WriteLine($"Training `margin` from `sat`: {margin.Cost}.");
    }

    private static TrainedModel WithoutNetwork(Experiment experiment, TrainedModel margin)
    {
        string path = experiment.WorkPath("margin.without-network.sonant");
        new SpeechModel(margin.Load().Contents.Without(PartRole.FinalPass)).Save(path);
        return new TrainedModel(path, margin.Cost);
    }
}
