using Sonant.Execution;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.LargeMargin;

/// <summary>Lowers a <see cref="MarginObjective"/> pass by pass.</summary>
internal interface IMarginSolver
{
    /// <summary>The passes without a gain on held-out data after which to stop.</summary>
    int Patience { get; }

    /// <summary>All that one pass leaves for the next, for a checkpoint to store and to fill.</summary>
    float[][] CheckpointState { get; }

    /// <summary>Passes count from 0. Advances the meter by 1. The objective is NaN if the model left its range.</summary>
    (MarginModel Model, double Objective) RunPass(int pass);
}

/// <param name="UsesBatchSolver">True for <see cref="BatchSolver"/>, false for <see cref="StochasticSolver"/>.</param>
/// <param name="MaxPasses">The most passes; with 0 the start is the result.</param>
/// <param name="LearningRate">The stochastic solver's first.</param>
/// <param name="Seed">Decides the order of the examples.</param>
internal sealed record MarginSolverSettings(bool UsesBatchSolver, int MaxPasses, double LearningRate, int Seed)
{
    /// <summary>The strength of the stochastic solver's <see cref="AffinePerturbation"/>; 0 for none.</summary>
    public double PerturbationStrength { get; init; }

    /// <summary>How many equal runs of features a perturbation moves alike.</summary>
    public int FeatureBlockCount { get; init; } = 1;
}

/// <summary>Runs a solver, watches it on held-out data, and keeps the best model that it gives.</summary>
internal sealed class MarginTrainer(
    MarginSolverSettings settings, Checkpoint checkpoint, ICollection<Problem> warnings, Workers workers)
{
    private const string CheckpointStage = "margin";

    public static Problem DivergenceWarning(int pass, int bestPass) => Problem.Warning(
        "the training",
        Invariant($"it diverged in pass {pass}, so the model is that of {(bestPass > 0 ? $"pass {bestPass}" : "the start")}"),
        "try a smaller --learning-rate");

    /// <summary>The error of a model is a percentage.</summary>
    public MarginModel Train(MarginModel start, MarginObjective objective, MarginExample[] examples, Func<MarginModel, double> heldOutErrorOf)
    {
        if (settings.MaxPasses == 0)
        {
            return start;
        }

        IMarginSolver solver = settings.UsesBatchSolver
            ? new BatchSolver(start, objective, examples, settings, workers)
            : new StochasticSolver(start, objective, examples, settings, workers);
        SolverProgress standing = RestoreCheckpoint(solver, start.Copy()) ?? new SolverProgress(0, double.PositiveInfinity, 0, heldOutErrorOf(start), start);
        workers.Progress.BeginStage("Margin training", settings.MaxPasses - standing.PassCount);
        while (standing.PassCount < settings.MaxPasses && standing.PassCount - standing.BestPass < solver.Patience)
        {
            (MarginModel model, double value) = solver.RunPass(standing.PassCount);
            double error = value <= (3 * standing.MinObjective) + 0.1 && model.IsInRange ? heldOutErrorOf(model) : double.NaN;
            if (!(error <= (1.5 * standing.BestError) + 10))
            {
                warnings.Add(DivergenceWarning(standing.PassCount + 1, standing.BestPass));
                return standing.BestModel;
            }

            standing = standing with { PassCount = standing.PassCount + 1, MinObjective = Math.Min(standing.MinObjective, value) };
            standing = error <= standing.BestError
                ? standing with { BestPass = standing.PassCount, BestError = error, BestModel = model }
                : standing;
            workers.Progress.Detail = Invariant($"pass {standing.PassCount}: loss {value:0.0000}, held-out error {error:0.00}%");
            workers.Progress.RecordPass(("loss", value), ("held-out error", error));
            checkpoint.SaveIfDue(CheckpointStage, writer => SaveCheckpoint(writer, solver, standing));
        }

        if (standing.BestPass == 0)
        {
            warnings.Add(Problem.Warning(
                "the training",
                "no pass lowered the held-out error, so the model is the maximum-likelihood start",
                "give it more data, or try a smaller --learning-rate"));
        }

        return standing.BestModel;
    }

    private static float[][] CheckpointArrays(IMarginSolver solver, MarginModel best) =>
        [.. solver.CheckpointState, best.Ellipsoids.MutableCoefficients.Storage, best.Weights];

    private static void SaveCheckpoint(BinaryWriter writer, IMarginSolver solver, SolverProgress progress)
    {
        writer.Write(progress.PassCount);
        writer.Write(progress.MinObjective);
        writer.Write(progress.BestPass);
        writer.Write(progress.BestError);
        Array.ForEach(CheckpointArrays(solver, progress.BestModel), array => writer.WriteArray<float>(array));
    }

    private SolverProgress? RestoreCheckpoint(IMarginSolver solver, MarginModel best)
    {
        if (checkpoint.FindStage(CheckpointStage) is not { } reader)
        {
            return null;
        }

        var standing = new SolverProgress(reader.ReadInt32(), reader.ReadDouble(), reader.ReadInt32(), reader.ReadDouble(), best);
        foreach (float[] array in CheckpointArrays(solver, best))
        {
            float[] stored = reader.ReadArray<float>();
            BinaryFields.Require(stored.Length == array.Length, "its parameters are of another shape");
            stored.CopyTo(array, 0);
        }

        BinaryFields.Require(
            standing.PassCount > 0 && standing.PassCount <= settings.MaxPasses && standing.BestPass >= 0 && best.IsInRange,
            "its progress is out of range");
        return standing;
    }

    private sealed record SolverProgress(int PassCount, double MinObjective, int BestPass, double BestError, MarginModel BestModel);
}
