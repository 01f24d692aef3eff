using Sonant.Execution;

namespace Sonant.Svm;

/// <summary>
/// Trains many binary SVMs on the same points in parallel, with C and γ from a grid search if the settings ask for one.
/// </summary>
/// <param name="points">The training points of all classes.</param>
/// <param name="settings">The solver, and the scope of the grid search.</param>
/// <param name="defaults">The C and γ at the centre of the grid, which are also the values used without a search.</param>
/// <param name="workers">The threads among which the SVMs are divided.</param>
internal sealed class SvmBatchTrainer(KernelPoints points, SvmSettings settings, SvmHyperparameters defaults, Workers workers)
{
    // The number of class pairs that a shared search cross-validates.
    private const int SharedSearchPairs = 12;

    // The maximum number of points of each class that a search cross-validates.
    private const int SharedSearchRows = 1000, PerPairSearchRows = 250;

    // The factors nearest to the centre come first, so that they win ties.
    private static readonly float[] GridFactors = [1, 0.25f, 4, 0.0625f, 16];

    private readonly SvmHyperparameters[] grid =
    [
        .. from cost in GridAxis(settings.Cost, defaults.Cost, settings.Grid != GridSearchScope.None)
           from gamma in GridAxis(settings.Gamma, defaults.Gamma, settings.Grid != GridSearchScope.None && !points.IsLinear)
           select new SvmHyperparameters(cost, gamma),
    ];

    private SvmHyperparameters? sharedSearchResult;

    /// <summary>A pool of single-threaded trainers, one for each worker thread.</summary>
    public BufferPool<BinarySvmTrainer> Trainers { get; } =
        new(() => new BinarySvmTrainer(points, settings, workers.SingleThreaded));

    /// <summary>The C and γ of every SVM that has no search of its own.</summary>
    public SvmHyperparameters SharedParameters => sharedSearchResult ?? grid[0];

    /// <summary>
    /// If the settings ask for a shared search, sets <see cref="SharedParameters"/> to the grid point with the best mean
    /// cross-validated accuracy on a few of the class pairs.
    /// </summary>
    public void SearchSharedGrid(int pairCount, Func<int, ClassPair> pairAt)
    {
        if (settings.Grid != GridSearchScope.Shared || grid.Length == 1)
        {
            return;
        }

        ClassPair[] pairs = [.. ClassExamples.EvenlySpacedIndices(pairCount, SharedSearchPairs).Select(pairAt)];
        var accuracySums = new double[grid.Length];
        workers.Progress.BeginStage("Choosing C and gamma", grid.Length);
        workers.ForEach(grid.Length, Trainers, (i, trainer) =>
        {
            accuracySums[i] = pairs.Sum(pair => CrossValidatedAccuracy(trainer, pair, grid[i], SharedSearchRows));
            workers.Progress.Advance(1);
        });
        sharedSearchResult = grid[Array.IndexOf(accuracySums, accuracySums.Max())];
    }

    /// <summary>Trains a calibrated SVM for each class pair, and advances the progress by 1 for each.</summary>
    public BinarySvm[] TrainAll(int pairCount, Func<int, ClassPair> pairAt)
    {
        if (pairCount == 1)
        {
            // A single SVM gets all the threads.
            return [TrainPair(pairAt(0), new BinarySvmTrainer(points, settings, workers))];
        }

        var svms = new BinarySvm[pairCount];
        workers.ForEach(pairCount, Trainers, (index, trainer) => svms[index] = TrainPair(pairAt(index), trainer));
        return svms;
    }

    private static IEnumerable<float> GridAxis(float? fixedValue, float centre, bool isSearched)
    {
        if (fixedValue is { } value)
        {
            return [value];
        }

        return isSearched ? GridFactors.Select(factor => factor * centre) : [centre];
    }

    private static double CrossValidatedAccuracy(
        BinarySvmTrainer trainer, ClassPair pair, SvmHyperparameters parameters, int maxRows) =>
        trainer.CrossValidate(pair.Positive.Subsample(maxRows), pair.Negative.Subsample(maxRows), parameters).Accuracy;

    private BinarySvm TrainPair(ClassPair pair, BinarySvmTrainer trainer)
    {
        SvmHyperparameters parameters = SharedParameters;
        if (settings.Grid == GridSearchScope.Each && grid.Length > 1)
        {
            parameters = grid.MaxBy(gridPoint => CrossValidatedAccuracy(trainer, pair, gridPoint, PerPairSearchRows));
        }

        BinarySvm svm = trainer.TrainCalibrated(pair.Positive, pair.Negative, parameters);
        workers.Progress.Advance(1);
        return svm;
    }
}
