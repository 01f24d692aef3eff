using System.Numerics.Tensors;
using Sonant.Features;
using Sonant.Gaussians;
using static System.FormattableString;

namespace Sonant.Recognition;

/// <summary>
/// Clusters the segments of a long recording by speaker and channel, so that each cluster is normalised and adapted to alone.
/// </summary>
/// <remarks>
/// A segment is described by the moments of its cepstra, whose last element is its frame count. The segments are merged bottom-up
/// into a binary tree, which is then split from the top for as long as the two sides differ enough.
/// </remarks>
internal static class SpeakerClustering
{
    // A split must raise the log-likelihood by this much for each frame, which is more than a difference of words alone gives.
    private const double MinGainPerFrame = 0.08;

    // A cluster needs this many frames to be adapted to.
    private const double MinClusterFrames = 1500;

    /// <summary>Returns the segments as utterances whose speaker is their cluster, with each cluster normalised.</summary>
    public static StaticFeatures[] SplitBySpeaker(StaticFeatures recording, IReadOnlyList<(int Start, int End)> segments)
    {
        double[][] moments =
            [.. segments.Select(segment => recording.LoudMomentsOf(segment.Start, segment.End).Totals.ToArray())];
        var clusterOfSegment = new int[segments.Count];
        foreach ((int cluster, int[] members) in Cluster(moments).Index())
        {
            foreach (int member in members)
            {
                clusterOfSegment[member] = cluster;
            }
        }

        var utterances = new StaticFeatures[segments.Count];
        for (int i = 0; i < segments.Count; i++)
        {
            string speaker = Invariant($"{recording.Utterance.Id}\n{clusterOfSegment[i]}");
            utterances[i] = recording.Slice(segments[i].Start, segments[i].End, speaker);
        }

        // The recording is normalised already, so the prior has zero mean and unit variance.
        var prior = new SpeakerNormalizer(new double[recording.Dimension], [.. Enumerable.Repeat(1.0, recording.Dimension)]);
        CorpusFeatures.NormalizeBySpeaker(utterances, prior);
        return utterances;
    }

    /// <summary>Returns the indices of each cluster's segments. A segment with no frames is in no cluster.</summary>
    public static IEnumerable<int[]> Cluster(double[][] moments)
    {
        (int, double[])[] segments = [.. moments.Index().Where(segment => FrameCount(segment.Item) > 0)];
        if (segments.Length == 0)
        {
            yield break;
        }

        // Outliers are the segments of branches too small to stand alone. They go with the larger side of each split.
        Stack<(ClusterNode Node, int[] Outliers)> pending = new([(ClusterNode.BuildBottomUp(segments), [])]);
        while (pending.TryPop(out var next))
        {
            Side[] sides =
            [
                .. next.Node.Children
                    .Select(child => new Side(child, Sum(moments, child.Items)))
                    .OrderBy(side => FrameCount(side.Moments)),
            ];
            switch (sides)
            {
                case [{ IsLargeEnough: false } small, { IsLargeEnough: true } large]:
                    pending.Push((large.Node, [.. next.Outliers, .. small.Node.Items]));
                    break;
                case [{ IsLargeEnough: true } small, var large]
                    when GainPerFrame(small.Moments, large.Moments) >= MinGainPerFrame:
                    pending.Push((small.Node, []));
                    pending.Push((large.Node, next.Outliers));
                    break;
                default:
                    yield return [.. next.Node.Items, .. next.Outliers];
                    break;
            }
        }
    }

    private static double FrameCount(double[] moments) => moments[^1];

    private static double[] Sum(double[][] moments, IEnumerable<int> segments)
    {
        var sum = new double[moments[0].Length];
        foreach (int segment in segments)
        {
            TensorPrimitives.Add(sum, moments[segment], sum);
        }

        return sum;
    }

    // The gain in log-likelihood from a Gaussian for each side over one for both, as if both had the smaller side's frame count.
    private static double GainPerFrame(double[] small, double[] large)
    {
        double[] scaledLarge = [.. large.Select(total => total * FrameCount(small) / FrameCount(large))];
        double apart = SingleGaussianFit.LogLikelihood(small) + SingleGaussianFit.LogLikelihood(scaledLarge);
        double together = SingleGaussianFit.LogLikelihood(small, scaledLarge);
        return (apart - together) / (2 * FrameCount(small));
    }

    private sealed record Side(ClusterNode Node, double[] Moments)
    {
        public bool IsLargeEnough => FrameCount(Moments) >= MinClusterFrames;
    }
}
