using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Training;

namespace Sonant.LargeMargin;

/// <summary>
/// Gives each training utterance Gaussians that were estimated without its speaker. A model fits its own training speech far
/// better than new speech, whereas these Gaussians make the errors that it will make in use.
/// </summary>
internal static class CrossValidatedGaussians
{
    private const int FoldCount = 8;

    /// <summary>Divides the speakers into folds, and for each fold takes one step of EM on all the others.</summary>
    public static Dictionary<TrainingUtterance, GaussianMixtures> Estimate(TrainingSet set, AcousticModel model, Workers workers)
    {
        GaussianStatistics StatisticsOf(TrainingSet part) =>
            ExpectationStep.Run(part, model, OccupancySource.Stored, workers, work: 0);

        GaussianStatistics total = StatisticsOf(set);
        Dictionary<TrainingUtterance, GaussianMixtures> gaussiansOf = [];
        foreach (TrainingSet fold in DivideIntoFolds(set))
        {
            GaussianStatistics others = StatisticsOf(fold);
            TensorPrimitives.Subtract(total.Totals, others.Totals, others.Totals);
            GaussianMixtures gaussians = fold.FrameCount < set.FrameCount
                ? new GaussianMixtures(MaximizationStep.UpdateMixtures(others, workers))
                : model.Gaussians;
            foreach (TrainingUtterance utterance in fold.Utterances)
            {
                gaussiansOf[utterance] = gaussians;
            }
        }

        return gaussiansOf;
    }

    // A speaker with more speech than one fold's share is divided among several folds.
    private static IEnumerable<TrainingSet> DivideIntoFolds(TrainingSet set)
    {
        StaticFeatures[] features = [.. set.Utterances.Select(utterance => utterance.Features)];
        int[][] chunks = CorpusFeatures.SpeakerChunks(features, features.Sum(utterance => utterance.Duration) / FoldCount);
        return chunks.Index()
            .GroupBy(chunk => chunk.Index % FoldCount, chunk => chunk.Item)
            .Select(fold => new TrainingSet(fold.SelectMany(chunk => chunk).Select(index => set.Utterances[index])));
    }
}
