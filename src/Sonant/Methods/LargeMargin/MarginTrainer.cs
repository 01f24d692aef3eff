using Sonant.Execution;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.LargeMargin;

/// <summary>
/// The outer loop of large-margin training. It runs a solver pass by pass, measures each pass's model on held-out data, writes
/// checkpoints, and returns the best model.
/// </summary>
/// <remarks>
/// <para>This folder implements Sha and Saul 2006, "Large Margin Hidden Markov Models for Automatic Speech Recognition":</para>
/// <list type="bullet">
/// <item>Eq. 2 and 3, a Gaussian as one matrix Φ: <see cref="Ellipsoids"/>. <see cref="EllipsoidEstimator"/> makes the
/// maximum-likelihood start.</item>
/// <item>Section 2, the classifier of independent vectors: <see cref="EllipsoidClassifier"/>.</item>
/// <item>Section 2.3, each frame's target component: <see cref="MarginExample.WithTargetEllipsoids"/>.</item>
/// <item>Eq. 8, the soft-max over a class's components: <see cref="EllipsoidScores.ComputeClassScores"/>.</item>
/// <item>Eq. 9, the frame-level loss (eq. 6 and 15 with one component): <see cref="FrameMarginLoss"/>.</item>
/// <item>Eq. 10, the score of a state sequence, and eq. 14, the sequence-level loss: <see cref="SequenceMarginLoss"/>.</item>
/// <item>Eq. 11, the Hamming margin, and eq. 13, its soft-max hinge: <see cref="SequenceMargin"/>.</item>
/// <item>The trace regulariser of eq. 9 and 14: <see cref="MarginGradient"/>.</item>
/// <item>Appendix A, the solver: <see cref="BatchSolver"/>, on the square roots of <see cref="FactoredEllipsoids"/>.</item>
/// </list>
/// <para>We depart from the paper as follows:</para>
/// <list type="bullet">
/// <item>The default solver is <see cref="StochasticSolver"/>, and it trains on speech with an
/// <see cref="AffinePerturbation"/>.</item>
/// <item>By default the whole mixture of the correct class must win a frame, which is not a convex loss.
/// <see cref="MarginSettings.FixesTargets"/> restores the paper's fixed target components.</item>
/// <item>The margin, the scale of the soft-max and the <see cref="Ellipsoids.MixtureScale"/> are settings, where the paper has 1
/// for each. The loss is a mean over frames, where the paper has a sum.</item>
/// <item>A phone may have several states, and the Hamming distance counts wrong phones, not wrong states.</item>
/// <item>Transitions are learned as corrections to a phone bigram (<see cref="PhoneTransitions"/>).</item>
/// <item>The paper has only monophones. For triphones, <see cref="DenominatorLattice"/> computes a sequence margin over lattices,
/// and <see cref="ExtendedBaumWelch"/> updates diagonal Gaussians.</item>
/// </list>
/// </remarks>
internal sealed class MarginTrainer(
    MarginSolverSettings settings, Checkpoint checkpoint, ICollection<Problem> warnings, Workers workers)
{
    private const string CheckpointStage = "margin";

    // A pass has diverged if its objective exceeds the lowest so far by this factor plus this slack.
    private const double MaxObjectiveGrowth = 3;
    private const double ObjectiveSlack = 0.1;

    // A pass has also diverged if its held-out error exceeds the best by this factor plus this many percentage points.
    private const double MaxErrorGrowth = 1.5;
    private const double ErrorSlack = 10;

    // A held-out error within this factor of the best is taken for chance, and not for overfitting.
    private const double MaxErrorGrowthForReturn = 1.02;

    /// <summary>The warning that training diverged. Passes count from 1, and a best pass of 0 is the starting model.</summary>
    public static Problem DivergenceWarning(int pass, int bestPass) => Problem.Warning(
        "the training",
        Invariant($"it diverged in pass {pass}, so the model is that of {(bestPass > 0 ? $"pass {bestPass}" : "the start")}"),
        "try a smaller --learning-rate");

    /// <summary>
    /// The held-out data as examples, if it may be trained on. It returns to the stochastic solver's training after half of the
    /// passes, unless its error shows overfitting by then.
    /// </summary>
    public MarginExample[] ReturningExamples { get; init; } = [];

    /// <summary>
    /// Returns the model with the lowest held-out error, which may be <paramref name="start"/> itself, or the last pass's model
    /// if the <see cref="ReturningExamples"/> were trained on.
    /// </summary>
    /// <param name="start">The maximum-likelihood model. It is not changed.</param>
    /// <param name="objective">The function to minimise.</param>
    /// <param name="examples">The training data.</param>
    /// <param name="heldOutErrorOf">Measures a model's error on the held-out data, in percent.</param>
    public MarginModel Train(
        MarginModel start, MarginObjective objective, MarginExample[] examples, Func<MarginModel, double> heldOutErrorOf)
    {
        if (settings.MaxPasses == 0)
        {
            return start;
        }

        MarginModel scaled = start with { Ellipsoids = start.Ellipsoids.WithMixtureScale(settings.MixtureScale) };
        IMarginSolver solver = settings.UsesBatchSolver
            ? new BatchSolver(scaled, objective, settings, workers)
            : new StochasticSolver(scaled, objective, examples, settings, workers);
        SolverProgress progress = RestoreCheckpoint(solver, start, scaled.Copy())
            ?? new SolverProgress(PassCount: 0, MinObjective: double.PositiveInfinity, BestPass: 0, heldOutErrorOf(start), start);
        workers.Progress.BeginStage("Margin training", settings.MaxPasses - progress.PassCount);
        while (progress.PassCount < settings.MaxPasses && progress.PassCount - progress.BestPass < solver.Patience)
        {
            MarginExample[] passExamples = progress.HasHeldOutReturned ? [.. examples, .. ReturningExamples] : examples;
            (MarginModel model, double loss) = solver.RunPass(progress.PassCount, passExamples);

            // Each of these comparisons is false for NaN.
            bool isUsable = loss <= (MaxObjectiveGrowth * progress.MinObjective) + ObjectiveSlack && model.IsInRange;
            double? error = isUsable && !progress.HasHeldOutReturned ? heldOutErrorOf(model) : null;
            bool isErrorUsable = error is null || error <= (MaxErrorGrowth * progress.BestError) + ErrorSlack;
            if (!isUsable || !isErrorUsable)
            {
                warnings.Add(DivergenceWarning(progress.PassCount + 1, progress.BestPass));
                return progress.BestModel;
            }

            // Once the held-out data is trained on there is no error to compare, and the latest pass counts as the best.
            progress = progress with { PassCount = progress.PassCount + 1, MinObjective = Math.Min(progress.MinObjective, loss) };
            if (error is null || error <= progress.BestError)
            {
                double bestError = error ?? progress.BestError;
                progress = progress with { BestPass = progress.PassCount, BestError = bestError, BestModel = model };
            }

            ReportPass(progress.PassCount, loss, error);
            if (error is { } latestError && solver.AllowsMoreExamples && IsReturnDue(progress, latestError))
            {
                progress = progress with { HasHeldOutReturned = true };
            }

            checkpoint.SaveIfDue(CheckpointStage, writer => SaveCheckpoint(writer, solver, progress));
        }

        if (progress.BestPass == 0)
        {
            warnings.Add(Problem.Warning(
                "the training",
                "no pass lowered the held-out error, so the model is the maximum-likelihood start",
                "give it more data, or try a smaller --learning-rate"));
        }

        return progress.BestModel;
    }

    private bool IsReturnDue(SolverProgress progress, double latestError)
    {
        bool showsOverfitting = progress.BestPass == 0 || latestError > MaxErrorGrowthForReturn * progress.BestError;
        return ReturningExamples.Length > 0 && progress.PassCount == (settings.MaxPasses + 1) / 2 && !showsOverfitting;
    }

    private void ReportPass(int passNumber, double loss, double? heldOutError)
    {
        string detail = Invariant($"pass {passNumber}: loss {loss:0.0000}");
        if (heldOutError is { } error)
        {
            workers.Progress.Detail = Invariant($"{detail}, held-out error {error:0.00}%");
            workers.Progress.RecordPass(("loss", loss), ("held-out error", error));
        }
        else
        {
            workers.Progress.Detail = detail;
            workers.Progress.RecordPass(("loss", loss));
        }
    }

    private static float[][] CheckpointArrays(IMarginSolver solver, MarginModel bestModel) =>
        [.. solver.CheckpointState, bestModel.Ellipsoids.MutableCoefficients.Storage, bestModel.Weights];

    private static void SaveCheckpoint(BinaryWriter writer, IMarginSolver solver, SolverProgress progress)
    {
        writer.Write(progress.PassCount);
        writer.Write(progress.MinObjective);
        writer.Write(progress.BestPass);
        writer.Write(progress.BestError);
        writer.Write(progress.HasHeldOutReturned);
        foreach (float[] array in CheckpointArrays(solver, progress.BestModel))
        {
            writer.WriteArray<float>(array);
        }
    }

    // Overwrites the solver's state and bestModel with those of the checkpoint. Returns null if there is nothing to resume.
    private SolverProgress? RestoreCheckpoint(IMarginSolver solver, MarginModel start, MarginModel bestModel)
    {
        if (checkpoint.FindStage(CheckpointStage) is not { } reader)
        {
            return null;
        }

        int passCount = reader.ReadInt32();
        double minObjective = reader.ReadDouble();
        int bestPass = reader.ReadInt32();
        double bestError = reader.ReadDouble();
        bool hasHeldOutReturned = reader.ReadBoolean();
        foreach (float[] array in CheckpointArrays(solver, bestModel))
        {
            float[] stored = reader.ReadArray<float>();
            BinaryFields.Require(stored.Length == array.Length, "its parameters are of another shape");
            stored.CopyTo(array, 0);
        }

        BinaryFields.Require(
            passCount > 0 && passCount <= settings.MaxPasses && bestPass >= 0 && bestModel.IsInRange,
            "its progress is out of range");
        return new SolverProgress(
            passCount, minObjective, bestPass, bestError, bestPass > 0 ? bestModel : start, hasHeldOutReturned);
    }

    /// <summary>The number of passes done, their lowest objective, and the pass with the lowest held-out error.</summary>
    private sealed record SolverProgress(
        int PassCount,
        double MinObjective,
        int BestPass,
        double BestError,
        MarginModel BestModel,
        bool HasHeldOutReturned = false);
}
