using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.LargeMargin;

/// <summary>
/// Trains a triphone model's Gaussians by the sequence margin, against a fixed lattice of phones for each utterance.
/// </summary>
internal sealed class TriphoneMarginTrainer(TrainingRun run, MarginSettings settings)
{
    private const string CheckpointStage = "triphone-margin";

    // The start was trained on every speaker, so none can be held out for early stopping. More passes lower the phone error, but
    // raise the word error.
    private const int DefaultPasses = 2;

    // The start makes few errors on its own training data. It takes a wide margin to include competitors like those that it will
    // meet in new speech.
    private const float DefaultMargin = 8, DefaultSoftMaxScale = 0.04f;

    // A pass whose loss for each frame rises by more than this has diverged.
    private const double LossTolerance = 1e-6;

    private readonly SequenceMargin margin = new(settings.Margin ?? DefaultMargin, settings.SoftMaxScale ?? DefaultSoftMaxScale);
    private readonly TrainingSet set = run.Data.Set;
    private readonly Workers workers = run.Workers;

    /// <summary>Trains on the run's utterances, which must have their speakers' transforms.</summary>
    public AcousticModel Train(AcousticModel start)
    {
        Dictionary<TrainingUtterance, DenominatorLattice> lattices =
            TrainingLattices.OfPhones(run, start, margin.MarginPerFrame);

        // A pass measures the loss of the update before it, so there is one more pass than there are updates.
        int passCount = (settings.MaxPasses ?? DefaultPasses) + 1;
        State state = RestoreState(start.Gaussians, passCount);
        workers.Progress.BeginStage("Margin training", (passCount - state.PassesDone) * set.Shards.Count);
        while (state.PassesDone < passCount)
        {
            ExtendedBaumWelch statistics = Accumulate(start with { Gaussians = state.Candidate }, lattices);
            double loss = statistics.Loss / set.FrameCount;
            if (double.IsNaN(loss) || loss > state.BestLoss + LossTolerance)
            {
                run.Data.Problems.Add(MarginTrainer.DivergenceWarning(state.PassesDone, state.PassesDone - 1));
                break;
            }

            workers.Progress.Detail = Invariant($"pass {state.PassesDone}: loss {loss:0.0000}");
            workers.Progress.RecordPass(("loss", loss));
            state = new State(state.PassesDone + 1, loss, state.Candidate, statistics.Update(settings.LearningRateFactor));
            run.Checkpoint.SaveIfDue(CheckpointStage, state.Write);
        }

        return start with { Gaussians = state.Best };
    }

    private State RestoreState(GaussianMixtures start, int passCount)
    {
        if (run.Checkpoint.FindStage(CheckpointStage) is not { } reader)
        {
            return new State(PassesDone: 0, BestLoss: double.PositiveInfinity, Best: start, Candidate: start);
        }

        GaussianMixtures ReadGaussians() => GaussianSection.Read(reader, start.StateCount, start.Dimension);
        var state = new State(reader.ReadInt32(), reader.ReadDouble(), ReadGaussians(), ReadGaussians());
        BinaryFields.Require(state.PassesDone > 0 && state.PassesDone <= passCount, "its progress is out of range");
        return state;
    }

    // Sums the loss, and the Gaussians' statistics weighted by its gradient with respect to each frame's state scores.
    private ExtendedBaumWelch Accumulate(AcousticModel model, Dictionary<TrainingUtterance, DenominatorLattice> lattices)
    {
        void AccumulateShard(int shard, Workspace workspace, ExtendedBaumWelch statistics)
        {
            TrainingUtterance[] utterances = set.Shards[shard];
            Matrix features = workspace.Features;
            features.Reshape(utterances.Sum(utterance => utterance.FrameCount), model.Gaussians.Dimension);
            workspace.Gradients.Clear();
            int firstFrame = 0;
            foreach (TrainingUtterance utterance in utterances.Where(lattices.ContainsKey))
            {
                utterance.Project(model.FrontEnd.Projection, features.RowRange(firstFrame, utterance.FrameCount));
                MatrixView frames = features.View.RowRange(firstFrame, utterance.FrameCount);
                statistics.Loss += lattices[utterance]
                    .Evaluate(workspace.Scores, frames, margin.Scale, firstFrame, workspace.Gradients, workspace.Scratch);
                firstFrame += utterance.FrameCount;
            }

            statistics.Add(features.View, workspace.Gradients.Span, workspace.Posteriors);
            workers.Progress.Advance(1);
        }

        return workers.Accumulate<ExtendedBaumWelch, Workspace>(
            set.Shards.Count,
            () => new ExtendedBaumWelch(model.Gaussians),
            () => new Workspace(model.Gaussians),
            AccumulateShard);
    }

    /// <summary>What one pass leaves for the next.</summary>
    /// <param name="PassesDone">The number of passes so far.</param>
    /// <param name="BestLoss">The loss of <paramref name="Best"/>, for each frame.</param>
    /// <param name="Best">The Gaussians that were measured last.</param>
    /// <param name="Candidate">Their update, which the next pass measures.</param>
    private sealed record State(int PassesDone, double BestLoss, GaussianMixtures Best, GaussianMixtures Candidate)
    {
        public void Write(BinaryWriter writer)
        {
            writer.Write(PassesDone);
            writer.Write(BestLoss);
            GaussianSection.Write(writer, Best);
            GaussianSection.Write(writer, Candidate);
        }
    }

    /// <summary>One thread's buffers.</summary>
    private sealed class Workspace(GaussianMixtures gaussians)
    {
        public FrameScores Scores { get; } = new(gaussians);

        public ComponentPosteriors Posteriors { get; } = new(gaussians);

        public Matrix Features { get; } = new(0, 0);

        public StructList<Occupancy> Gradients { get; } = new();

        public StructList<double> Scratch { get; } = new();
    }
}
