using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Text;

namespace Sonant.Tests.Recipes;

/// <summary>
/// Each training is interrupted after every save of its checkpoint, so that every step is resumed from once. The recipe
/// <c>assess</c> and the mixture of discovery keep no checkpoint.
/// </summary>
public sealed class EveryStepTests : IDisposable
{
    private const int MaxRunCount = 200;

    private readonly Scratch scratch = new();
    private readonly Corpus corpus;
    private readonly string checkpoint;

    public EveryStepTests()
    {
        ToySpeech.WriteCorpus(scratch, "train", 24, seed: 1);
        corpus = Corpus.Load(scratch.PathOf("train"));
        checkpoint = scratch.PathOf("model.checkpoint");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Recipe.Mono, null, 34)]
    [InlineData(Recipe.Tri, null, 57)]
    [InlineData(Recipe.Sat, null, 74)]
    [InlineData(Recipe.Sat, Recipe.Mono, 55)]
    [InlineData(Recipe.MarginFrame, null, 42)]
    [InlineData(Recipe.MarginFrame, Recipe.Mono, 8, MarginSolver.Batch)]
    [InlineData(Recipe.Margin, null, 42)]
    [InlineData(Recipe.Margin, Recipe.Sat, 3)]
    [InlineData(Recipe.SemiMarkov, null, 36)]
    [InlineData(Recipe.SemiMarkov, Recipe.Sat, 2)]
    [InlineData(Recipe.Svm, null, 65)]
    [InlineData(Recipe.Svm, Recipe.Sat, 9)]
    public void TrainingResumesFromEveryStep(Recipe recipe, Recipe? from, int minRunCount, MarginSolver solver = default)
    {
        var options = new TrainingOptions
        {
            Recipe = recipe,
            Lexicon = Lexicon.Load(scratch.Write("lexicon.txt", ToySpeech.Lexicon)),
            Gaussians = 50,
            TiedStates = 30,
            Margin = new() { Components = 1, Solver = solver, Passes = 2, Margin = 100 },
            SvmHmm = new() { FramesPerClass = 60, ContextPairs = 4 },
            Threads = 1,
            CheckpointInterval = TimeSpan.Zero,
        };
        options = options with { From = from is null ? null : new Trainer(options with { Recipe = from }).Train(corpus).Model };
        Assert.Equal(from == Recipe.Sat, options.From is { HasContext: true });

        AssertResumes(
            minRunCount, (path, progress) => new Trainer(options with { Checkpoint = path }).Train(corpus, progress).Model);
    }

    [Theory]
    [InlineData(DiscoveryMethod.Blocked, 8, 24)]
    [InlineData(DiscoveryMethod.SingleSite, 2, 4)]
    public void DiscoveryResumesFromEveryStep(DiscoveryMethod method, int sweeps, int minRunCount)
    {
        var options = new DiscoveryOptions
        {
            Method = method,
            Sweeps = sweeps,
            Components = 2,
            Discriminants = true,
            Threads = 1,
            CheckpointInterval = TimeSpan.Zero,
        };

        AssertResumes(
            minRunCount, (path, progress) => new Discoverer(options with { Checkpoint = path }).Discover(corpus, progress).Model);
    }

    private static byte[] BytesOf(SpeechModel model)
    {
        using var file = new MemoryStream();
        model.SaveStream(file);
        return file.ToArray();
    }

    // Fewer runs than minRunCount would mean that some step was not resumed from.
    private void AssertResumes(int minRunCount, Func<string?, IProgress<ProgressReport>?, SpeechModel> train)
    {
        byte[] expected = BytesOf(train(null, null));
        SpeechModel? resumed = null;
        int runCount = 0;
        while (resumed is null && runCount < MaxRunCount)
        {
            runCount++;
            byte[] before = Saved();
            try
            {
                resumed = train(checkpoint, new Interrupter(_ => !Saved().AsSpan().SequenceEqual(before)));
            }
            catch (OperationCanceledException)
            {
            }
        }

        Assert.Equal(expected, BytesOf(resumed!));
        Assert.Equal(expected, BytesOf(train(checkpoint, null)));
        Assert.InRange(runCount, minRunCount, MaxRunCount);
    }

    private byte[] Saved() => File.Exists(checkpoint) ? File.ReadAllBytes(checkpoint) : [];
}
