using Sonant.Execution;
using Sonant.Gaussians;

namespace Sonant.Training;

/// <summary>One round of expectation and maximisation, after which the mixtures grow to <paramref name="TargetGaussianCount"/>.</summary>
internal sealed record TrainingPass(TrainingSet Set, OccupancySource OccupancySource, int TargetGaussianCount)
{
    /// <summary>Roughly proportional to the time that the pass takes.</summary>
    public double Work => Set.FrameCount * OccupancySource switch
    {
        OccupancySource.Stored => 1,
        OccupancySource.Viterbi => 3.5,
        _ => 7,
    };
}

/// <summary>Maximum-likelihood training of Gaussian mixtures and transitions.</summary>
internal sealed class GaussianTrainer(Workers workers, int seed)
{
    private readonly CountedRandom random = new(seed);

    /// <summary>How many random choices have been made. Raising it skips choices, to go on from a checkpoint.</summary>
    public long RandomDrawCount
    {
        get => random.Count;
        set
        {
            while (random.Count < value)
            {
                random.Next(2);
            }
        }
    }

    public AcousticModel RunPass(AcousticModel model, TrainingPass pass)
    {
        GaussianStatistics statistics = ExpectationStep.Run(pass.Set, model, pass.OccupancySource, workers, pass.Work);
        double[] frames = [.. Enumerable.Range(0, model.Scorer.StateCount).Select(statistics.OccupancyOfState)];
        double total = frames.Sum();
        if (total == 0)
        {
            return model;
        }

        var mixtures = new GaussianMixtures(
            MixtureSplitting.Grow(MaximizationStep.UpdateMixtures(statistics, workers), frames, pass.TargetGaussianCount, random));
        double logLikelihood = statistics.LogLikelihood / total;
        workers.Progress.Detail = FormattableString.Invariant(
            $"{statistics.Model.Components.Count} Gaussians, log-likelihood {logLikelihood:0.00} a frame");
        workers.Progress.RecordPass(("log-likelihood", logLikelihood), ("gaussians", statistics.Model.Components.Count));
        return model with { Hmms = MaximizationStep.UpdateTransitions(model.Hmms, statistics), Gaussians = mixtures };
    }

    private sealed class CountedRandom(int seed) : Random(seed)
    {
        public long Count { get; private set; }

        public override int Next(int maxValue)
        {
            Count++;
            return base.Next(maxValue);
        }
    }
}
