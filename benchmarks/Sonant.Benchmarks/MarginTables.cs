using System.IO.Compression;
using Sonant.Evaluation;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>The tables of the large-margin models.</summary>
internal static class MarginTables
{
    private const string Fashion = "/usr/share/datasets/fashion-mnist";

    public static void Hmms(Bench bench)
    {
        Header("Components", "Maximum likelihood", "Frame margin", "Sequence margin", "Against its start");
        foreach (int components in new[] { 1, 2, 4, 8 })
        {
            string size = $"--states 1 --components {components}";
            Run start = Phones(bench, $"margin {size} --passes 0"), frame = Phones(bench, $"margin-frame {size}");
            Run sequence = Phones(bench, $"margin {size}");
            Row($"{components}", $"{start.Error:0.0}", $"{frame.Error:0.0}", $"{sequence.Error:0.0}", Change(start, sequence));
        }
    }

    public static void SemiMarkov(Bench bench)
    {
        Header("`--recipe`", "Start", "Trained", "Change", "Training", "Recognising `dev`");
        foreach (string recipe in new[] { "margin --components 1", "semi-markov --components 1", "semi-markov --components 8" })
        {
            (Run start, Run run) = (Phones(bench, $"{recipe} --passes 0"), Phones(bench, recipe));
            Row(
                $"`{recipe}`",
                $"{start.Error:0.0}",
                $"{run.Error:0.0}",
                Change(start, run),
                $"{run.Training}",
                $"{run.Decoding}");
        }
    }

    public static void Ablations(Bench bench)
    {
        Header("`semi-markov --components 1` with", "Phone error");
        foreach (string change in
            new[] { "--loss hard-max", "--loss perceptron", "--no-durations", "--bins 1", "--solver batch --passes 10" })
        {
            Row($"`{change}`", $"{Phones(bench, $"semi-markov --components 1 {change}").Error:0.0}");
        }
    }

    public static void FromSat(Bench bench)
    {
        Header("Model", "Training", "Phone error", "Word error", "Recognising words");
        Run margin = Phones(bench, "margin", bench.Model("sat"));
        (string output, string trigram) = (bench.Work("margin.words.txt"), bench.Data("english/words.3gram.arpa.gz"));
        Cost cost = Bench.Sonant("recognize", bench.Wav("libri/dev"), "--model", margin.Model, "--lm", trigram, "-o", output);
        ErrorScore words = bench.Errors("libri/dev.words.txt", output);
        Row("`margin`, from `sat`", $"{margin.Training}", $"{margin.Error:0.0}", $"{words.ErrorRate:0.0}", $"{cost}");
        Run rescored = Phones(bench, "semi-markov --components 1", margin.Model);
        Row("`semi-markov --components 1`, from that", "", $"{rescored.Error:0.0}", "", "");
    }

    public static void Classifier(Bench bench)
    {
        Header("Components", "Maximum likelihood", "Margin", "Change", "Training", "`--solver batch`", "Training");
        (string training, string test, string model) =
            (FashionCsv(bench, "train"), FashionCsv(bench, "t10k"), bench.Work("fashion.classifier"));
        foreach (int components in new[] { 1, 2, 4 })
        {
            Run Train(params string[] more)
            {
                Cost cost = Bench.Sonant(
                    ["classify", training, "-o", model, "--pca", "50", "--components", $"{components}", .. more]);
                IEnumerable<string> labels = File.ReadLines(test).Select(line => line[..1]);
                string[] found = Bench.Output("classify", test, "--model", model, "-q").Split('\n');
                double errors = found.Zip(labels).Average(pair => pair.First == pair.Second ? 0 : 100);
                return new Run(model, errors, cost, default);
            }

            (Run start, Run margin, Run batch) = (Train("--passes", "0"), Train(), Train("--solver", "batch"));
            Row(
                $"{components}",
                $"{start.Error:0.00}",
                $"{margin.Error:0.00}",
                Change(start, margin),
                $"{margin.Training}",
                $"{batch.Error:0.00}",
                $"{batch.Training}");
        }
    }

    private static string Change(Run start, Run trained) => $"{(trained.Error / start.Error) - 1:+0.0%;-0.0%}";

    private static Run Phones(Bench bench, string recipe, string? from = null)
    {
        string model = bench.Work(recipe.Replace(" --", ".").Replace(' ', '-') + ".sonant");
        (string output, string bigram) = (Path.ChangeExtension(model, ".txt"), bench.Data("english/phones.2gram.arpa"));
        string[] options = recipe.Split(' ');
        Cost training = Bench.Sonant(
            ["train", bench.Wav("libri/train"), "--from", from ?? bench.Model("mono"), "-o", model, "--recipe", .. options]);
        Cost decoding =
            Bench.Sonant("recognize", bench.Wav("libri/dev"), "--model", model, "--phones", "--lm", bigram, "-o", output);
        return new Run(model, bench.Errors("libri/dev.phones.txt", output).ErrorRate, training, decoding);
    }

    private static string FashionCsv(Bench bench, string set)
    {
        static byte[] Read(string name, int header)
        {
            using var stream = new GZipStream(File.OpenRead($"{Fashion}/{name}-ubyte.gz"), CompressionMode.Decompress);
            using var bytes = new MemoryStream();
            stream.CopyTo(bytes);
            return bytes.ToArray()[header..];
        }

        string path = bench.Work($"fashion-{set}.csv");
        IEnumerable<byte[]> images = Read($"{set}-images-idx3", 16).Chunk(784);
        File.WriteAllLines(path, Read($"{set}-labels-idx1", 8).Zip(images, (digit, row) => $"{digit},{string.Join(',', row)}"));
        return path;
    }

    private sealed record Run(string Model, double Error, Cost Training, Cost Decoding);
}
