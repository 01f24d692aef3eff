using System.Globalization;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;

namespace Sonant.Tests.Cli;

public sealed class DiscoverCommandTests(ToyUnits toy) : IClassFixture<ToyUnits>, IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("units.sonant");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("units.ctm")]
    [InlineData("grids")]
    [InlineData("units.json", "--nbest", "1", "--adapt", "lattice-mllr")]
    public void TheUnitsLabelNewSpeechAsItsPhonesDo(string output, params string[] more)
    {
        Outcome.OfSonant(["recognize", toy.Test, "--model", toy.Model, "-o", scratch.PathOf(output), .. more]).Succeeded();

        UnitDiscoveryScore score = Scoring.DiscoveredUnits(
            [.. toy.Truth.Select(
                each => new Annotation(each.Key, each.Value.Phones[^1].End, [new Tier("phones", each.Value.Phones)]))],
            [.. AnnotationFile.Load(scratch.PathOf(output)).Select(each => each with { Id = each.Id[..3] })]);

        Assert.InRange(score.Recall, 90, 100);
        Assert.InRange(score.Purity, 85, 100);
        Assert.InRange(score.NormalizedMutualInformation, 65, 100);
    }

    [Fact]
    public void ATraceThatWouldReplaceAnInputIsRefusedByItsOwnName()
    {
        string recording = scratch.Write("a.wav", "mine");

        Outcome outcome = Outcome.OfSonant("discover", recording, "-o", scratch.PathOf("m.sonant"), "--trace", recording);

        Assert.Equal((2, "mine"), (outcome.ExitCode, File.ReadAllText(recording)));
        Assert.Contains("give --trace another name", outcome.Error);
    }

    [Fact]
    public void TheTraceShowsTheUnitsAndTheLikelihoodGrow()
    {
        double[][] rows = [.. File.ReadLines(toy.Trace).Skip(1).Select(line => Numbers(line.Split('\t')))];

        Assert.Equal(Enumerable.Range(1, 30), rows.Select(row => (int)row[0]));
        Assert.Equal(SpeechModel.Load(toy.Model).Phones.Count, rows[^1][1]);
        Assert.True(rows[8][3] > rows[0][3] + 5);
    }

    [Theory]
    [InlineData("posteriors", "sil", "u1", 1)]
    [InlineData("state-posteriors", "sil_1", "sil_2", 3)]
    public void PosteriorsSumToOneAndBeginInSilence(string kind, string first, string second, int states)
    {
        string[][] rows =
        [
            .. Outcome.OfSonant("features", Path.Combine(toy.Test, "speaker0"), "--model", toy.Model, "--kind", kind).Succeeded()
                .Output.TrimEnd().Split('\n').Select(line => line.Split('\t')[2..]),
        ];

        Assert.Equal([first, second], rows[0][..2]);
        Assert.Equal(states * (SpeechModel.Load(toy.Model).Phones.Count + 1), rows[0].Length);
        Assert.All(rows.Skip(1), row => Assert.Equal(1, Numbers(row).Sum(), 1e-4));
        Assert.InRange(Numbers(rows[5]).Take(states).Sum(), 0.6, 1.001);
    }

    [Theory]
    [InlineData("blocked")]
    [InlineData("single-site")]
    public void TheModelDependsOnTheSeedAndNotOnThreadsOrTranscripts(string method)
    {
        byte[] Discover(params string[] more)
        {
            Outcome.OfSonant(["discover", scratch.PathOf("corpus"), "--method", method, "--sweeps", "8", "-o", Model, .. more])
                .Succeeded();
            return File.ReadAllBytes(Model);
        }

        ToySpeech.WriteCorpus(scratch, "corpus", 8, seed: 5);
        byte[] expected = Discover("--threads", "1");
        Array.ForEach(Directory.GetFiles(scratch.PathOf("corpus"), "*.lab", SearchOption.AllDirectories), File.Delete);
        scratch.Write("corpus/speaker0/u00.phn", "a file that would be refused, if it were read");

        Assert.Equal(expected, Discover("--threads", "3"));
        Assert.NotEqual(expected[100..], Discover("--seed", "1")[100..]);
    }

    [Theory]
    [InlineData("blocked")]
    [InlineData("single-site")]
    public void WithoutSplitsBothSamplersHaveMixturesOfFullSizeFromTheStart(string method)
    {
        string trace = scratch.PathOf("trace.tsv");

        Outcome.OfSonant(
            "discover", Path.Combine(toy.Test, "speaker0"), "--method", method, "--no-splits", "--no-bigram",
            "--no-speaker-transforms", "--sweeps", "2", "--trace", trace, "-o", Model).Succeeded();

        Assert.Equal(["8", "8"], File.ReadLines(trace).Skip(1).Select(line => line.Split('\t')[2]));
    }

    [Theory]
    [InlineData(DiscoveryMethod.Blocked)]
    [InlineData(DiscoveryMethod.SingleSite)]
    public void AnInterruptedRunGoesOnToTheSameModelAndTrace(DiscoveryMethod method)
    {
        var options = new DiscoveryOptions { Method = method, Sweeps = 12, Components = 2, CheckpointInterval = TimeSpan.Zero };
        DiscoveryResult expected = new Discoverer(options).Discover(Corpus.Load(toy.Test));

        (DiscoveryResult? result, int runs) = (null, 0);
        for (; result is null && runs < 50; runs++)
        {
            int reports = 0;
            try
            {
                result = new Discoverer(options with { Checkpoint = scratch.PathOf("checkpoint") }).Discover(
                    Corpus.Load(toy.Test), new Interrupter(report => report.Stage == "Discovering" && ++reports > 20));
            }
            catch (OperationCanceledException)
            {
            }
        }

        expected.Model.Save(Model);
        result!.Model.Save(scratch.PathOf("resumed.sonant"));
        Assert.InRange(runs, 2, 49);
        Assert.Equal(expected.Trace, result.Trace);
        Assert.Equal(File.ReadAllBytes(Model), File.ReadAllBytes(scratch.PathOf("resumed.sonant")));
    }

    [Theory]
    [InlineData(0, 3, 1, "the recording is silent")]
    [InlineData(0.1, 0.5, 1, "less than a second")]
    [InlineData(0.1, 45, 0, "its units are those of noise")]
    public void SilenceNoiseAndAScrapAreNamedForWhatTheyAre(double level, double seconds, int exitCode, string message)
    {
        var random = new Random(6);
        ToySpeech.Save(scratch.PathOf(
            "a.wav"), [.. Enumerable.Range(0, (int)(seconds * 16000)).Select(_ => (float)level * random.Normal())]);

        Outcome outcome = Outcome.OfSonant("discover", scratch.PathOf("a.wav"), "--sweeps", "10", "-o", Model);

        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    [Theory]
    [InlineData("blocked")]
    [InlineData("single-site")]
    [InlineData("mixture")]
    public void ASingleShortFileGivesAModelAndAWarning(string method)
    {
        string file = Path.Combine(toy.Test, "speaker0", "u00.wav");

        Assert.Contains(
            "may not suit other speech", Outcome.OfSonant("discover", file, "--method", method, "-o", Model).Succeeded().Error);
        Assert.StartsWith("u00 u", Outcome.OfSonant("recognize", file, "--model", Model).Succeeded().Output);
    }

    private static double[] Numbers(string[] cells) =>
        [.. cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
}
