using System.Numerics.Tensors;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Discovery;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Benchmarks;

/// <summary>
/// Baselines for unit discovery: two simpler ways to segment and label speech, which use a discovered model's features. Each
/// returns one interval per frame, and a segment is a run of frames with the same label.
/// </summary>
internal static class UnitBaselines
{
    private const int KMeansIterations = 30;

    // The centroids are estimated from one frame in this many.
    private const int KMeansFrameStride = 5;

    /// <summary>
    /// Starts a new segment wherever the model's pre-segmentation gives a boundary more than <paramref name="minLogOdds"/>.
    /// The labels only number the segments.
    /// </summary>
    public static Annotation[] CutAtPeaks(SpeechModel model, Corpus corpus, float minLogOdds)
    {
        BoundaryPrior prior = model.Contents.Parts.OfType<UnitPart>().Single().Boundaries;
        return [.. ExtractFeatures(model, corpus).Select(utterance => Annotate(utterance, NumberSegments(utterance.Frames)))];

        int[] NumberSegments(Matrix staticFrames)
        {
            // The last of the log-odds is for the end of the utterance, where no frame starts.
            float[] logOdds = prior.LogOdds(staticFrames, model.Acoustics.FrontEnd.Normalizer);
            var labels = new int[logOdds.Length - 1];
            int segment = 0;
            for (int frame = 0; frame < labels.Length; frame++)
            {
                if (logOdds[frame] > minLogOdds)
                {
                    segment++;
                }

                labels[frame] = segment;
            }

            return labels;
        }
    }

    /// <summary>
    /// Clusters the frames by Lloyd's algorithm, and labels each with its nearest centroid. There is one centroid for each of the
    /// model's units, and one more for silence.
    /// </summary>
    public static Annotation[] LabelByKMeans(SpeechModel model, Corpus corpus)
    {
        StaticFeatures[] utterances = ExtractFeatures(model, corpus);
        float[][] points =
            [.. utterances.SelectMany(utterance => VectorsOf(utterance).Where((_, frame) => frame % KMeansFrameStride == 0))];
        float[][] centroids = new Random(0).GetItems(points, model.Phones.Count + 1);
        for (int iteration = 0; iteration < KMeansIterations; iteration++)
        {
            centroids = UpdateCentroids(points, centroids);
        }

        return [.. utterances.Select(utterance => Annotate(utterance, LabelsOf(utterance)))];

        IEnumerable<float[]> VectorsOf(StaticFeatures utterance) =>
            model.Acoustics.FrontEnd.Projection.Apply(utterance.Frames).Values.ToArray().Chunk(model.Acoustics.Scorer.Dimension);

        int[] LabelsOf(StaticFeatures utterance) => [.. VectorsOf(utterance).Select(point => NearestCentroid(point, centroids))];
    }

    // Moves each centroid to the mean of the points that are nearest to it. A centroid that has none stays where it is.
    private static float[][] UpdateCentroids(float[][] points, float[][] centroids)
    {
        int[] assignments = [.. points.AsParallel().AsOrdered().Select(point => NearestCentroid(point, centroids))];
        ILookup<int, float[]> clusters = points.Index().ToLookup(point => assignments[point.Index], point => point.Item);
        float[][] updated = [.. centroids];
        foreach (IGrouping<int, float[]> cluster in clusters)
        {
            updated[cluster.Key] = MeanOf([.. cluster]);
        }

        return updated;
    }

    private static float[] MeanOf(float[][] points) =>
        [.. Enumerable.Range(0, points[0].Length).Select(dimension => points.Average(point => point[dimension]))];

    private static int NearestCentroid(float[] point, float[][] centroids) =>
        Enumerable.Range(0, centroids.Length).MinBy(cluster => TensorPrimitives.Distance<float>(point, centroids[cluster]));

    private static StaticFeatures[] ExtractFeatures(SpeechModel model, Corpus corpus) =>
        CorpusFeatures.Extract(corpus.Utterances, model.Acoustics.FrontEnd, new Workers(0), []);

    private static Annotation Annotate(StaticFeatures utterance, int[] frameLabels)
    {
        IEnumerable<Interval> frames =
            frameLabels.Select((label, frame) => new Interval(utterance.TimeOf(frame), utterance.TimeOf(frame + 1), $"{label}"));
        return Utterances.Annotate(utterance, new Tier(Tier.Phones, [.. frames]));
    }
}
