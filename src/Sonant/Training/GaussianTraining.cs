using Sonant.Acoustics;
using Sonant.Execution;

namespace Sonant.Training;

/// <summary>One round of expectation and maximisation, after which the mixtures grow to <paramref name="Gaussians"/>.</summary>
internal sealed record TrainingPass(TrainingSet Set, Labelling Labelling, int Gaussians)
{
    /// <summary>Roughly proportional to the time that the pass takes.</summary>
    public double Work => Set.Frames * Labelling switch
    {
        Labelling.Stored => 1,
        Labelling.Viterbi => 3.5,
        _ => 7,
    };
}

/// <summary>Maximum-likelihood training of Gaussian mixtures and transitions.</summary>
internal sealed class GaussianTraining(Workers workers, int seed)
{
    private readonly CountedRandom random = new(seed);

    /// <summary>How many random choices have been made. Raising it skips choices, to go on from a checkpoint.</summary>
    public long Choices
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

    public AcousticModel Run(AcousticModel model, TrainingPass pass)
    {
        GaussianStatistics statistics = Expectation.Run(pass.Set, model, pass.Labelling, workers, pass.Work);
        double[] frames = [.. Enumerable.Range(0, model.Scorer.StateCount).Select(statistics.OccupancyOfState)];
        double total = frames.Sum();
        if (total == 0)
        {
            return model;
        }

        var mixtures = new GaussianMixtures(
            MixtureSplitting.Grow(Maximization.Mixtures(statistics, workers), frames, pass.Gaussians, random));
        double logLikelihood = statistics.LogLikelihood / total;
        workers.Meter.Detail = FormattableString.Invariant(
            $"{statistics.Model.Components.Count} Gaussians, log-likelihood {logLikelihood:0.00} a frame");
        workers.Meter.Record(("log-likelihood", logLikelihood), ("gaussians", statistics.Model.Components.Count));
        return model with { Hmms = Maximization.Transitions(model.Hmms, statistics), Scorer = mixtures };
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
