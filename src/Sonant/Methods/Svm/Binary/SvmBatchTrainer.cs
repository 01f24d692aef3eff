using Sonant.Execution;

namespace Sonant.Svm;

/// <summary>Two classes that one machine is to tell apart.</summary>
internal sealed record ClassPair(ClassExamples Positive, ClassExamples Negative);

/// <summary>Trains many machines on the same points, with C and γ from a grid search if the settings ask for one.</summary>
/// <param name="points">All of them.</param>
/// <param name="settings">How machines are trained.</param>
/// <param name="defaults">The centre of the grid, and what is used without one.</param>
/// <param name="workers">The threads.</param>
internal sealed class SvmBatchTrainer(KernelPoints points, SvmSettings settings, SvmHyperparameters defaults, Workers workers)
{
    private const int SharedSearchPairs = 12, SharedSearchRows = 1000, PerPairSearchRows = 250;

    // Nearest to the centre first, which then wins a draw.
    private static readonly float[] GridFactors = [1, 0.25f, 4, 0.0625f, 16];

    private readonly SvmHyperparameters[] grid =
    [
        .. from cost in GridAxis(settings.Cost, defaults.Cost, settings.Grid != GridSearchScope.None)
           from gamma in GridAxis(settings.Gamma, defaults.Gamma, settings.Grid != GridSearchScope.None && !points.IsLinear)
           select new SvmHyperparameters(cost, gamma),
    ];

    /// <summary>One for each thread.</summary>
    public BufferPool<BinarySvmTrainer> Trainers { get; } = new(() => new BinarySvmTrainer(points, settings, workers.SingleThreaded));

    /// <summary>What all machines are trained with, unless each has its own search.</summary>
    public SvmHyperparameters SharedParameters { get => field == default ? grid[0] : field; private set; }

    /// <summary>Chooses <see cref="SharedParameters"/> by the mean accuracy of a few of the contests.</summary>
    public void SearchSharedGrid(int pairCount, Func<int, ClassPair> pairAt)
    {
        if (settings.Grid == GridSearchScope.Shared && grid.Length > 1)
        {
            ClassPair[] tried = Array.ConvertAll(ClassExamples.EvenlySpacedIndices(pairCount, SharedSearchPairs), pairAt.Invoke);
            var accuracies = new double[grid.Length];
            workers.Progress.BeginStage("Choosing C and gamma", grid.Length);
            workers.ForEach(grid.Length, Trainers, (i, trainer) =>
            {
                accuracies[i] = tried.Sum(contest => CrossValidatedAccuracy(trainer, contest, grid[i], SharedSearchRows));
                workers.Progress.Advance(1);
            });
            SharedParameters = grid[Array.IndexOf(accuracies, accuracies.Max())];
        }
    }

    /// <summary>Advances the meter by 1 for each machine.</summary>
    public BinarySvm[] TrainAll(int pairCount, Func<int, ClassPair> pairAt)
    {
        var machines = new BinarySvm[pairCount];
        if (pairCount == 1)
        {
            Fit(0, new BinarySvmTrainer(points, settings, workers));
        }
        else
        {
            workers.ForEach(pairCount, Trainers, Fit);
        }

        return machines;

        void Fit(int index, BinarySvmTrainer trainer)
        {
            ClassPair contest = pairAt(index);
            SvmHyperparameters parameters = settings.Grid == GridSearchScope.Each && grid.Length > 1
                ? grid.MaxBy(point => CrossValidatedAccuracy(trainer, contest, point, PerPairSearchRows))
                : SharedParameters;
            machines[index] = trainer.TrainCalibrated(contest.Positive, contest.Negative, parameters);
            workers.Progress.Advance(1);
        }
    }

    private static IEnumerable<float> GridAxis(float? given, float centre, bool searches) =>
        given is { } value ? [value] : GridFactors.Take(searches ? GridFactors.Length : 1).Select(factor => factor * centre);

    private static double CrossValidatedAccuracy(BinarySvmTrainer trainer, ClassPair pair, SvmHyperparameters parameters, int maxRows) =>
        trainer.CrossValidate(pair.Positive.Subsample(maxRows), pair.Negative.Subsample(maxRows), parameters).Accuracy;
}
