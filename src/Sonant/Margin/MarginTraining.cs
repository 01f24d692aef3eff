using Sonant.Execution;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Margin;

/// <summary>Lowers a <see cref="MarginObjective"/> pass by pass.</summary>
internal interface IMarginSolver
{
    /// <summary>The passes without a gain on held-out data after which to stop.</summary>
    int Patience { get; }

    /// <summary>All that one pass leaves for the next, for a checkpoint to store and to fill.</summary>
    float[][] State { get; }

    /// <summary>Passes count from 0. Advances the meter by 1. The objective is NaN if the model left its range.</summary>
    (MarginModel Model, double Objective) Pass(int pass);
}

/// <param name="Batch">True for <see cref="BatchSolver"/>, false for <see cref="StochasticSolver"/>.</param>
/// <param name="Passes">The most passes; with 0 the start is the result.</param>
/// <param name="LearningRate">The stochastic solver's first.</param>
/// <param name="Seed">Decides the order of the examples.</param>
internal sealed record SolverSettings(bool Batch, int Passes, double LearningRate, int Seed)
{
    /// <summary>The strength of the stochastic solver's <see cref="Margin.Perturbation"/>; 0 for none.</summary>
    public double Perturbation { get; init; }

    /// <summary>How many equal runs of features a perturbation moves alike.</summary>
    public int FeatureBlocks { get; init; } = 1;
}

/// <summary>Runs a solver, watches it on held-out data, and keeps the best model that it gives.</summary>
internal sealed class MarginTraining(
    SolverSettings settings, Checkpoint checkpoint, ICollection<Problem> warnings, Workers workers)
{
    private const string Stage = "margin";

    public static Problem Diverged(int pass, int bestPass) => Problem.Warning(
        "the training",
        Invariant($"it diverged in pass {pass}, so the model is that of {(bestPass > 0 ? $"pass {bestPass}" : "the start")}"),
        "try a smaller --learning-rate");

    /// <summary>The error of a model is a percentage.</summary>
    public MarginModel Run(MarginModel start, MarginObjective objective, Example[] examples, Func<MarginModel, double> errorOf)
    {
        if (settings.Passes == 0)
        {
            return start;
        }

        IMarginSolver solver = settings.Batch
            ? new BatchSolver(start, objective, examples, settings, workers)
            : new StochasticSolver(start, objective, examples, settings, workers);
        Standing standing = Restore(solver, start.Copy()) ?? new Standing(0, double.PositiveInfinity, 0, errorOf(start), start);
        workers.Meter.Begin("Margin training", settings.Passes - standing.Passes);
        while (standing.Passes < settings.Passes && standing.Passes - standing.BestPass < solver.Patience)
        {
            (MarginModel model, double value) = solver.Pass(standing.Passes);
            double error = value <= (3 * standing.LeastObjective) + 0.1 && model.IsInRange ? errorOf(model) : double.NaN;
            if (!(error <= (1.5 * standing.BestError) + 10))
            {
                warnings.Add(Diverged(standing.Passes + 1, standing.BestPass));
                return standing.Best;
            }

            standing = standing with { Passes = standing.Passes + 1, LeastObjective = Math.Min(standing.LeastObjective, value) };
            standing = error <= standing.BestError
                ? standing with { BestPass = standing.Passes, BestError = error, Best = model }
                : standing;
            workers.Meter.Detail = Invariant($"pass {standing.Passes}: loss {value:0.0000}, held-out error {error:0.00}%");
            workers.Meter.Record(("loss", value), ("held-out error", error));
            checkpoint.Offer(Stage, writer => Save(writer, solver, standing));
        }

        if (standing.BestPass == 0)
        {
            warnings.Add(Problem.Warning(
                "the training",
                "no pass lowered the held-out error, so the model is the maximum-likelihood start",
                "give it more data, or try a smaller --learning-rate"));
        }

        return standing.Best;
    }

    private static float[][] ArraysOf(IMarginSolver solver, MarginModel best) =>
        [.. solver.State, best.Ellipsoids.Rows.Storage, best.Weights];

    private static void Save(BinaryWriter writer, IMarginSolver solver, Standing standing)
    {
        writer.Write(standing.Passes);
        writer.Write(standing.LeastObjective);
        writer.Write(standing.BestPass);
        writer.Write(standing.BestError);
        Array.ForEach(ArraysOf(solver, standing.Best), array => writer.WriteArray<float>(array));
    }

    private Standing? Restore(IMarginSolver solver, MarginModel best)
    {
        if (checkpoint.Find(Stage) is not { } reader)
        {
            return null;
        }

        var standing = new Standing(reader.ReadInt32(), reader.ReadDouble(), reader.ReadInt32(), reader.ReadDouble(), best);
        foreach (float[] array in ArraysOf(solver, best))
        {
            float[] stored = reader.ReadArray<float>();
            BinaryFields.Require(stored.Length == array.Length, "its parameters are of another shape");
            stored.CopyTo(array, 0);
        }

        BinaryFields.Require(
            standing.Passes > 0 && standing.Passes <= settings.Passes && standing.BestPass >= 0 && best.IsInRange,
            "its progress is out of range");
        return standing;
    }

    private sealed record Standing(int Passes, double LeastObjective, int BestPass, double BestError, MarginModel Best);
}
