using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Tests.Recipes;

public sealed class ResumingTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();

    private TrainingOptions Options => new()
    {
        Lexicon = Lexicon.Load(toy.Lexicon),
        Gaussians = 50,
        TiedStates = 30,
        Threads = 1,
        Checkpoint = scratch.PathOf("model.checkpoint"),
        CheckpointInterval = TimeSpan.Zero,
    };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Recipe.Sat, MarginSolver.Stochastic, false)]
    [InlineData(Recipe.Margin, MarginSolver.Stochastic, false)]
    [InlineData(Recipe.MarginFrame, MarginSolver.Batch, false)]
    [InlineData(Recipe.SemiMarkov, MarginSolver.Stochastic, false)]
    [InlineData(Recipe.Margin, MarginSolver.Stochastic, true)]
    [InlineData(Recipe.Svm, MarginSolver.Stochastic, true)]
    public void TrainingThatIsInterruptedAgainAndAgainGoesOnAndEndsWithTheSameModel(
        Recipe recipe, MarginSolver solver, bool fromTriphones)
    {
        TrainingOptions options = Options with
        {
            Recipe = recipe,
            Margin = new() { Components = 1, Solver = solver, Passes = solver == MarginSolver.Batch ? 10 : 3, Margin = 100 },
            SvmHmm = new() { FramesPerClass = 300 },
            From = fromTriphones ? Train(Options with { Recipe = Recipe.Tri, Checkpoint = null }, null).Model : null,
        };
        byte[] expected = BytesOf(Train(options with { Checkpoint = null }, null));

        // Each run is stopped once it has saved something new; a run that started afresh would never get further.
        (TrainingResult? result, int runs) = (null, 0);
        for (; result is null && runs < 200; runs++)
        {
            (byte[] before, int saves) = (Saved(), 0);
            try
            {
                result = Train(options, report =>
                {
                    byte[] now = Saved();
                    (saves, before) = (saves + (now.SequenceEqual(before) ? 0 : 1), now);
                    return saves >= (report.Stage == "Training" ? 9 : 1);
                });
            }
            catch (OperationCanceledException)
            {
            }
        }

        Assert.InRange(runs, 3, 199);
        Assert.Equal(expected, BytesOf(result!));
    }

    [Fact]
    public void ACheckpointOfOtherOptionsOrADamagedOneIsReplacedWithAWarning()
    {
        TrainingOptions options = Options with { Recipe = Recipe.Mono };
        Train(options with { Seed = 1 }, null);

        TrainingResult other = Train(options, null);
        File.WriteAllBytes(options.Checkpoint!, Saved()[..^100]);
        TrainingResult damaged = Train(options, null);

        Assert.Contains("other data, other options", Assert.Single(other.Problems).Cause);
        Assert.Contains("cut short", Assert.Single(damaged.Problems).Cause);
        Assert.All(
            [other, damaged], result => Assert.Equal(BytesOf(Train(options with { Checkpoint = null }, null)), BytesOf(result)));
    }

    [Fact]
    public void AFileThatIsNotACheckpointIsKept()
    {
        string path = scratch.Write("model.checkpoint", "my notes");

        Assert.Contains("not a checkpoint", Assert.Throws<InputException>(() => Train(Options, null)).Message);
        Assert.Equal("my notes", File.ReadAllText(path));
    }

    private byte[] Saved() =>
        File.Exists(scratch.PathOf("model.checkpoint")) ? File.ReadAllBytes(scratch.PathOf("model.checkpoint")) : [];

    private byte[] BytesOf(TrainingResult result)
    {
        result.Model.Save(scratch.PathOf("model.sonant"));
        return File.ReadAllBytes(scratch.PathOf("model.sonant"));
    }

    private TrainingResult Train(TrainingOptions options, Func<ProgressReport, bool>? stops) =>
        new Trainer(options).Train(Corpus.Load(toy.Train), stops is null ? null : new Interrupter(stops));
}
