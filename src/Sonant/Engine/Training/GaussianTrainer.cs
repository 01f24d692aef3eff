using Sonant.Execution;
using Sonant.Gaussians;

namespace Sonant.Training;

/// <summary>Trains Gaussian mixtures and transition probabilities by maximum likelihood, one pass of EM at a time.</summary>
/// <param name="workers">The threads, and the progress that each pass is reported to.</param>
/// <param name="seed">Seeds the directions in which Gaussians are split.</param>
internal sealed class GaussianTrainer(Workers workers, int seed)
{
    private readonly CountedRandom random = new(seed);

    /// <summary>
    /// The number of random draws so far. Raising it skips draws, so that training can resume from a checkpoint.
    /// </summary>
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

    /// <summary>
    /// Re-estimates the model and then splits its mixtures. If no frame could be aligned, the model is unchanged.
    /// </summary>
    public AcousticModel RunPass(AcousticModel model, TrainingPass pass)
    {
        GaussianStatistics statistics = ExpectationStep.Run(pass.Set, model, pass.OccupancySource, workers, pass.Work);
        double[] stateOccupancies = [.. Enumerable.Range(0, model.Scorer.StateCount).Select(statistics.OccupancyOfState)];
        double totalOccupancy = stateOccupancies.Sum();
        if (totalOccupancy == 0)
        {
            return model;
        }

        Gaussian[][] updated = MaximizationStep.UpdateMixtures(statistics, workers);
        Gaussian[][] grown = MixtureSplitting.Grow(updated, stateOccupancies, pass.TargetGaussianCount, random);
        ReportPass(statistics.Model.Components.Count, statistics.LogLikelihood / totalOccupancy);
        return model with
        {
            Hmms = MaximizationStep.UpdateTransitions(model.Hmms, statistics),
            Gaussians = new GaussianMixtures(grown),
        };
    }

    private void ReportPass(int gaussianCount, double logLikelihoodPerFrame)
    {
        workers.Progress.Detail = FormattableString.Invariant(
            $"{gaussianCount} Gaussians, log-likelihood {logLikelihoodPerFrame:0.00} a frame");
        workers.Progress.RecordPass(("log-likelihood", logLikelihoodPerFrame), ("gaussians", gaussianCount));
    }

    /// <summary>Counts calls of <see cref="Next(int)"/>, the only method that <see cref="MixtureSplitting"/> uses.</summary>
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
