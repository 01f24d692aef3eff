using Sonant.Execution;

namespace Sonant.Svm;

/// <summary>Two classes that one machine is to tell apart.</summary>
internal sealed record Contest(Sample Positive, Sample Negative);

/// <summary>Trains many machines on the same points, with C and γ from a grid search if the settings ask for one.</summary>
/// <param name="points">All of them.</param>
/// <param name="settings">How machines are trained.</param>
/// <param name="usual">The centre of the grid, and what is used without one.</param>
/// <param name="workers">The threads.</param>
internal sealed class MachineBatch(Points points, SvmSettings settings, Hyperparameters usual, Workers workers)
{
    private const int SharedContests = 12, SharedRows = 1000, OwnRows = 250;

    // Nearest to the centre first, which then wins a draw.
    private static readonly float[] Factors = [1, 0.25f, 4, 0.0625f, 16];

    private readonly Hyperparameters[] grid =
    [
        .. from cost in Axis(settings.Cost, usual.Cost, settings.Grid != GridScope.None)
           from gamma in Axis(settings.Gamma, usual.Gamma, settings.Grid != GridScope.None && !points.IsLinear)
           select new Hyperparameters(cost, gamma),
    ];

    /// <summary>One for each thread.</summary>
    public Pool<MachineTrainer> Trainers { get; } = new(() => new MachineTrainer(points, settings, workers.Single));

    /// <summary>What all machines are trained with, unless each has its own search.</summary>
    public Hyperparameters Shared { get => field == default ? grid[0] : field; private set; }

    /// <summary>Chooses <see cref="Shared"/> by the mean accuracy of a few of the contests.</summary>
    public void Search(int contests, Func<int, Contest> contestOf)
    {
        if (settings.Grid == GridScope.Shared && grid.Length > 1)
        {
            Contest[] tried = Array.ConvertAll(Sample.Spaced(contests, SharedContests), contestOf.Invoke);
            var accuracies = new double[grid.Length];
            workers.Meter.Begin("Choosing C and gamma", grid.Length);
            workers.ForEach(grid.Length, Trainers, (i, trainer) =>
            {
                accuracies[i] = tried.Sum(contest => Accuracy(trainer, contest, grid[i], SharedRows));
                workers.Meter.Advance(1);
            });
            Shared = grid[Array.IndexOf(accuracies, accuracies.Max())];
        }
    }

    /// <summary>Advances the meter by 1 for each machine.</summary>
    public Machine[] Fit(int contests, Func<int, Contest> contestOf)
    {
        var machines = new Machine[contests];
        if (contests == 1)
        {
            Fit(0, new MachineTrainer(points, settings, workers));
        }
        else
        {
            workers.ForEach(contests, Trainers, Fit);
        }

        return machines;

        void Fit(int index, MachineTrainer trainer)
        {
            Contest contest = contestOf(index);
            Hyperparameters parameters = settings.Grid == GridScope.Each && grid.Length > 1
                ? grid.MaxBy(point => Accuracy(trainer, contest, point, OwnRows))
                : Shared;
            machines[index] = trainer.Fit(contest.Positive, contest.Negative, parameters);
            workers.Meter.Advance(1);
        }
    }

    private static IEnumerable<float> Axis(float? given, float centre, bool searches) =>
        given is { } value ? [value] : Factors.Take(searches ? Factors.Length : 1).Select(factor => factor * centre);

    private static double Accuracy(MachineTrainer trainer, Contest contest, Hyperparameters parameters, int rows) =>
        trainer.Validate(contest.Positive.Diluted(rows), contest.Negative.Diluted(rows), parameters).Accuracy;
}
