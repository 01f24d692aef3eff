using System.Text.RegularExpressions;
using Sonant.Cli;
using Sonant.Cli.Cluster;
using Sonant.Cli.Presets;

namespace Sonant.Tests.Cli;

public sealed class PresetTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Papers => [.. PresetTable.All.Select(preset => preset.Paper).Distinct()];

    private string Model => scratch.PathOf("model.sonant");

    public void Dispose() => scratch.Dispose();

    // A paper's rows run in the table's order, so that a row of recognize gets the model that a row before it has trained.
    [Theory]
    [MemberData(nameof(Papers))]
    public void EveryPresetRuns(string paper)
    {
        File.Copy(toy.Model, Model);
        foreach (Preset preset in PresetTable.All.Where(preset => preset.Paper == paper))
        {
            string[] command = [preset.Command, .. ArgumentsFor(preset), "--preset", "paper"];

            Assert.Empty(Program.Parse([.. command, .. OptionsOf(preset, except: command)]).Errors);
            Assert.Contains($"--preset paper ({paper})", Outcome.OfSonant(command).Succeeded().Error);
        }
    }

    [Theory]
    [MemberData(nameof(Papers))]
    public void ThePapersPageAndTheHelpShowTheSameFlags(string paper)
    {
        string page = Path.Combine(Needs.Repository, "docs", "papers", paper + ".md");
        foreach (Preset preset in PresetTable.All.Where(preset => preset.Paper == paper && preset.Flags.Length > 0))
        {
            Assert.Contains($"{preset.Flags}.", Unwrap(Outcome.OfSonant(preset.Command, "--help").Output));
            if (File.Exists(page))
            {
                Assert.Matches($@"{Regex.Escape(preset.Flags)}(?!\w| --)", Unwrap(File.ReadAllText(page)));
            }
        }
    }

    [Fact]
    public void APresetIsTakenAsIfTypedAndTheUsersOwnOptionsWin()
    {
        Preset preset = PresetTable.All.First(preset => preset.Command == "discover");
        string[] command = ["discover", toy.Test, "--sweeps", "2", "--components", "1", "--no-bigram", "false"];
        string[] added = OptionsOf(preset, except: command);
        string typed = scratch.PathOf("typed.sonant");

        Outcome outcome = Outcome.OfSonant([.. command, "--preset", "paper", "-o", Model]).Succeeded();
        Outcome.OfSonant([.. command, .. added, "-o", typed]).Succeeded();

        Assert.StartsWith($"--preset paper (lee-2012) stands for {string.Join(' ', added)}.\n", outcome.Error);
        Assert.Equal(File.ReadAllBytes(typed), File.ReadAllBytes(Model));
    }

    [Fact]
    public void TheTasksOfAClusterGetThePresetsOptions()
    {
        string[] command = ["recognize", toy.Test, "--model", toy.Model, "--format", "json"];
        string[] cluster = ["--cluster", "command", "--jobs", "1", "--work-dir", scratch.PathOf("work")];

        string local = Outcome.OfSonant([.. command, "--preset", "paper"]).Succeeded().Output;

        Assert.NotEqual(Outcome.OfSonant(command).Output, local);
        Assert.Equal(local, Outcome.OfSonant([.. command, "--preset", "paper", .. cluster]).Succeeded().Output);
        Assert.DoesNotContain("--preset", RecordedCommandLine.Of(Program.Parse([.. command, "--preset", "paper"]), []).Words);
    }

    [Theory]
    [InlineData("no settings for the recipe 'sat', only for margin-frame, margin,", "train")]
    [InlineData("no settings for the recipe 'triphone margin'", "train", "--recipe", "margin", "--from", "english")]
    [InlineData("does not go with --model", "classify", "--model", "my.classifier")]
    public void WhatIsFromNoPaperIsRefused(string reason, params string[] command)
    {
        Outcome outcome = Outcome.OfSonant([.. command, toy.Test, "--preset", "paper", "-o", Model]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(reason, outcome.Error);
    }

    private static string[] OptionsOf(Preset preset, string[] except) =>
        [.. preset.Options.Where(option => !except.Contains(option[0])).SelectMany(option => option)];

    private static string Unwrap(string text) => Regex.Replace(text, @"(\s|\\\n)+", " ");

    // Few passes and few frames keep the trainings short.
    private string[] ArgumentsFor(Preset preset) => (preset.Command, preset.Variants.FirstOrDefault()) switch
    {
        ("train", "svm") => [toy.Test, "--recipe", "svm", "--from", toy.Model, "--frames-per-class", "60", "-o", Model],
        ("train", "assess") =>
            [toy.Train, "--recipe", "assess", "--from", toy.Model, "--scores", WriteRatings(), "-o", scratch.PathOf("a.sonant")],
        ("train", { } recipe) => [toy.Test, "--recipe", recipe, "--from", toy.Model, "--passes", "1", "-o", Model],
        ("recognize", _) => [toy.Test, "--model", Model],
        ("adapt", _) => [Path.Combine(toy.Test, "speaker0"), "--model", Model, "--phones", "-o", scratch.PathOf("one.sonant")],
        ("discover", "mixture") => [toy.Test, "--method", "mixture", "-o", scratch.PathOf("mixture.sonant")],
        ("discover", { } method) => [toy.Test, "--method", method, "--sweeps", "2", "-o", Model],
        ("search", _) => [toy.Test, "--model", Model, "--query", Path.Combine(toy.Test, "speaker0", "u00.wav:0.2-0.8")],
        ("classify", { } method) => [WriteVectors(), "--method", method, "-o", scratch.PathOf(method + ".classifier")],
        _ => throw new InvalidOperationException($"The test has no command line for {preset}."),
    };

    private string WriteRatings()
    {
        IEnumerable<string> rows =
            from path in Directory.GetFiles(toy.Train, "*.lab", SearchOption.AllDirectories)
            from word in File.ReadAllText(path).Split(' ').Index()
            let phones = string.Join(' ', word.Item.ToUpperInvariant().ToCharArray())
            select $"{Path.GetFileNameWithoutExtension(path)}\t{word.Index}\t{word.Item}\t{10 - word.Index}\t{phones}\t\n";
        const string Header = "utterance\tword_index\tword\tword_accuracy\tphones\tphone_accuracies\n";
        return scratch.Write("ratings.tsv", Header + string.Concat(rows));
    }

    private string WriteVectors()
    {
        var random = new Random(1);
        IEnumerable<string> rows = Enumerable.Range(0, 60)
            .Select(row => $"{row % 2} 1:{(100 * (row % 2)) + random.Next(120)} 2:{random.Next(100)}\n");
        return scratch.Write("vectors.txt", string.Concat(rows));
    }
}
