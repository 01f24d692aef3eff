using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Measures and prints the tables of the large-margin HMMs and the semi-Markov model. Models are trained on <c>libri/train</c>
/// and tested on <c>libri/dev</c>. With <c>--passes 0</c>, a recipe gives the maximum-likelihood model from which it starts.
/// </summary>
internal static class MarginTables
{
    /// <summary>Table <c>margin</c>: frame and sequence margins with one state per phone, as in Sha and Saul (2006).</summary>
    public static void PrintHmms(Bench bench)
    {
        PrintHeader("Components", "Maximum likelihood", "Frame margin", "Sequence margin", "Against its start");
        foreach (int components in new[] { 1, 2, 4, 8 })
        {
            string size = $"--states 1 --components {components}";
            double initialError = TrainAndTest(bench, $"margin {size} --passes 0").PhoneError;
            double frameError = TrainAndTest(bench, $"margin-frame {size}").PhoneError;
            double sequenceError = TrainAndTest(bench, $"margin {size}").PhoneError;
            PrintRow(
                $"{components}", $"{initialError:0.0}", $"{frameError:0.0}", $"{sequenceError:0.0}",
                FormatRelativeChange(initialError, sequenceError));
        }
    }

    /// <summary>Table <c>semi-markov</c>: the semi-Markov model and a large-margin HMM, before and after training.</summary>
    public static void PrintSemiMarkov(Bench bench)
    {
        PrintHeader("`--recipe`", "Start", "Trained", "Change", "Training", "Recognising `dev`");
        foreach (string recipe in new[] { "margin --components 1", "semi-markov --components 1", "semi-markov --components 8" })
        {
            Experiment initial = TrainAndTest(bench, $"{recipe} --passes 0");
            Experiment trained = TrainAndTest(bench, recipe);
            PrintRow(
                $"`{recipe}`", $"{initial.PhoneError:0.0}", $"{trained.PhoneError:0.0}",
                FormatRelativeChange(initial.PhoneError, trained.PhoneError), $"{trained.Training}", $"{trained.Decoding}");
        }
    }

    /// <summary>Table <c>ablations</c>: the semi-Markov model with one of its parts changed or removed.</summary>
    public static void PrintAblations(Bench bench)
    {
        PrintHeader("`semi-markov --components 1` with", "Phone error");
        string[] ablations = ["--loss hard-max", "--loss perceptron", "--no-durations", "--bins 1", "--solver batch --passes 10"];
        foreach (string ablation in ablations)
        {
            Experiment ablated = TrainAndTest(bench, $"semi-markov --components 1 {ablation}");
            PrintRow($"`{ablation}`", $"{ablated.PhoneError:0.0}");
        }
    }

    /// <summary>Table <c>margin-sat</c>: margin training from a <c>sat</c> model, and semi-Markov rescoring after it.</summary>
    public static void PrintFromSat(Bench bench)
    {
        PrintHeader("Model", "Training", "Phone error", "Word error", "Recognising words");
        Experiment margin = TrainAndTest(bench, "margin", bench.TrainedModel("sat"));
        string hypothesis = bench.WorkPath("margin.words.txt");
        JobCost wordDecoding = RunSonant(
            "recognize", bench.WavCorpus("libri/dev"), "--model", margin.Model, "--lm", bench.WordTrigramPath, "-o", hypothesis);
        double wordError = bench.ErrorRate("libri/dev.words.txt", hypothesis);
        PrintRow("`margin`, from `sat`", $"{margin.Training}", $"{margin.PhoneError:0.0}", $"{wordError:0.0}", $"{wordDecoding}");

        Experiment rescored = TrainAndTest(bench, "semi-markov --components 1", margin.Model);
        PrintRow("`semi-markov --components 1`, from that", "", $"{rescored.PhoneError:0.0}", "", "");
    }

    public static string FormatRelativeChange(double before, double after) => $"{(after / before) - 1:+0.0%;-0.0%}";

    // The recipe is a name followed by its options. Training starts from initialModel, or by default from the mono model.
    private static Experiment TrainAndTest(Bench bench, string recipe, string? initialModel = null)
    {
        initialModel ??= bench.TrainedModel("mono");
        string model = bench.WorkPath(recipe.Replace(" --", ".").Replace(' ', '-') + ".sonant");
        JobCost training = RunSonant(
            ["train", bench.WavCorpus("libri/train"), "--from", initialModel, "-o", model, "--recipe", .. recipe.Split(' ')]);

        string hypothesis = Path.ChangeExtension(model, ".txt");
        JobCost decoding = RunSonant(
            "recognize", bench.WavCorpus("libri/dev"), "--model", model, "--phones", "--lm", bench.PhoneBigramPath,
            "-o", hypothesis);
        return new Experiment(model, bench.ErrorRate("libri/dev.phones.txt", hypothesis), training, decoding);
    }

    /// <summary>A trained model's path, its phone error in percent, and the costs of training it and decoding with it.</summary>
    private sealed record Experiment(string Model, double PhoneError, JobCost Training, JobCost Decoding);
}
