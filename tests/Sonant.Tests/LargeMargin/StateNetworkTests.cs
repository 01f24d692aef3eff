using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.LargeMargin;
using Sonant.Lattices;
using Sonant.Numerics;
using Sonant.Recognition;
using Sonant.Tests.Decoding;
using Sonant.Text;

namespace Sonant.Tests.LargeMargin;

public sealed class StateNetworkTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheFrameLossIsTheCrossEntropyAndItsGradientMatchesFiniteDifferences()
    {
        var random = new Random(1);
        var hmms = random.Hmms(3, 3, inContext: true);
        GaussianMixtures gaussians = random.Mixtures(hmms.Tree.StateCount, 2, 2);
        StateNetwork network = RandomNetworks.Create(random, gaussians, hmms).Network;
        Matrix features = random.Matrix(200, 2);
        float[] logPriors = random.Matrix(1, gaussians.StateCount).Values.ToArray();
        LabelledFrame[] frames = [.. Enumerable.Range(0, 200).Select(t => new LabelledFrame(features, t, t % logPriors.Length))];

        // An optimiser copies the weights' transposes when it is made, so each evaluation makes one.
        double Evaluate(NetworkGradient gradient) =>
            new FrameLoss(new NetworkOptimizer(network, hmms), logPriors).Evaluate(frames, gradient);

        double expected = frames.Sum(frame =>
        {
            double[] scores = [.. PlainScores(network, features, frame.Frame).Zip(logPriors, (score, prior) => score + prior)];
            return Plain.LogSum(scores) - scores[frame.State];
        });
        var optimizer = new NetworkOptimizer(network, hmms);
        Assert.Equal(expected, Evaluate(new NetworkGradient(optimizer)), 1e-2);
        RandomNetworks.AssertGradient(optimizer, Evaluate);
    }

    [Fact]
    public void RescoringMixesTheScoresOfTheHmmsAndOfTheNetwork()
    {
        var problem = new SearchCase(2, 3, inContext: true, order: 2, padded: false, frames: 200);
        DecodedLattice lattice = problem.Search(new(Beam: 80, MaxActive: 60, LatticeBeam: 6)).BuildLattice("test");
        var random = new Random(2);
        GaussianMixtures gaussians = random.Mixtures(problem.Scores.ColumnCount, 2, 2);
        StateNetwork network = RandomNetworks.Create(random, gaussians, problem.Hmms).Network;
        Matrix features = random.Matrix(200, 2);
        double[][] scores = [.. Enumerable.Range(0, 200).Select(frame => PlainScores(network, network.Scale(features), frame))];

        var input = new FinalPassInput(features, () => lattice, LatticeBeam: 6, "test");
        DecodedLattice rescored = new NetworkRescorer(network, wordsArePhones: false).Lattice(input);

        foreach ((LatticeLink before, LatticeLink after) in lattice.Graph.Links.Zip(rescored.Graph.Links))
        {
            DecodedWord[] words = before.TracebackIndex < 0 ? [] : [lattice.Words[before.TracebackIndex]];
            double ofNetwork = new Hypothesis(words, 0).Occupancies().Sum(visit => scores[visit.Frame][visit.State]);
            double expected = (NetworkRescorer.HmmWeight * before.Acoustic) + (NetworkRescorer.NetworkWeight * ofNetwork);
            Assert.Equal(expected, after.Acoustic, 1e-3);
        }
    }

    [Fact]
    public void TrainingLowersBothLossesAndGivesOneModelWhateverTheThreadsAndInterruptions()
    {
        TrainingOptions options = ToyOptions();
        TrainingResult whole = Train(options with { Threads = 1 });

        string checkpoint = scratch.PathOf("model.checkpoint");
        options = options with { Threads = 3, Checkpoint = checkpoint, CheckpointInterval = TimeSpan.Zero };
        var interrupter = new Interrupter(report => report.Detail.StartsWith("pass 5: network", StringComparison.Ordinal));
        Assert.Throws<OperationCanceledException>(() => Train(options, interrupter));

        Assert.Equal(BytesOf(whole.Model), BytesOf(Train(options).Model));
        Assert.Contains(whole.Model.Describe(), line => line.Key == "network");
        foreach (string measure in new[] { "network frame loss", "network loss" })
        {
            double[] losses = [.. whole.Trace.Where(point => point.Measure == measure).Select(point => point.Value)];
            Assert.InRange(losses[^1], 0, 0.98 * losses[0]);
        }
    }

    [Fact]
    public void ANetworkThatDivergesIsLeftOutWithAWarning()
    {
        TrainingResult result = Train(ToyOptions() with { Margin = new() { LearningRate = 10_000 } });

        Assert.Contains(result.Problems, problem => problem.IsWarning && problem.Cause.Contains("the network diverged"));
        Assert.DoesNotContain(result.Model.Describe(), line => line.Key == "network");
    }

    private static double[] PlainScores(StateNetwork network, Matrix features, int frame)
    {
        int[] neighbours = [.. Enumerable.Range(-2, 5).Select(i => Math.Clamp(frame + (3 * i), 0, features.RowCount - 1))];
        double[] values = [.. neighbours.SelectMany(row => features[row].ToArray()), 1];
        foreach (Matrix layer in network.Layers)
        {
            double floor = layer == network.Layers[^1] ? double.NegativeInfinity : 0;
            double OutputOf(int unit) => Math.Max(floor, values.Select((value, i) => value * layer[i, unit]).Sum());
            values = [.. Enumerable.Range(0, layer.ColumnCount - 1).Select(OutputOf), 1];
        }

        double ScoreOf(int state) => values.Select((value, i) => value * network.StateWeights[state, i]).Sum();
        return [.. Enumerable.Range(0, network.StateWeights.RowCount).Select(ScoreOf)];
    }

    private static byte[] BytesOf(SpeechModel model)
    {
        using var file = new MemoryStream();
        model.SaveStream(file);
        return file.ToArray();
    }

    private TrainingOptions ToyOptions()
    {
        ToySpeech.WriteCorpus(scratch, "train", 24, seed: 1);
        var lexicon = Lexicon.Load(scratch.Write("lexicon.txt", ToySpeech.Lexicon));
        var sat = new TrainingOptions { Lexicon = lexicon, Gaussians = 50, TiedStates = 30 };
        SpeechModel start = new Trainer(sat).Train(Corpus.Load(scratch.PathOf("train"))).Model;
        return new TrainingOptions { Recipe = Recipe.Margin, From = start, Margin = new() { Margin = 40, LearningRate = 10 } };
    }

    // The toy corpus is too small to get a network by default.
    private TrainingResult Train(TrainingOptions options, IProgress<ProgressReport>? progress = null)
    {
        var recipe = new TriphoneMarginRecipe(options.Margin.ToSettings(options.Seed)) { MinNetworkFrames = 0 };
        RecipeDefinition row = RecipeTable.Find(options.Recipe, options.From) with { Create = _ => recipe };
        return new Trainer(options, row).Train(Corpus.Load(scratch.PathOf("train")), progress);
    }
}
