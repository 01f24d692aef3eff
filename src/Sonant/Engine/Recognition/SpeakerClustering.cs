using System.Numerics.Tensors;
using Sonant.Features;
using Sonant.Gaussians;

namespace Sonant.Recognition;

/// <summary>Groups the stretches of a long recording by how they sound, since it may change its speaker or its channel.</summary>
internal static class SpeakerClustering
{
    // A group is divided if that raises the log-likelihood of its frames by this much each, which what is said does not do
    // alone; and if each part has enough speech to adapt to.
    private const double MinGainPerFrame = 0.08, MinClusterFrames = 1500;

    /// <summary>The stretches as utterances. Each voice is a speaker, and is normalised as one.</summary>
    public static StaticFeatures[] SplitBySpeaker(StaticFeatures utterance, IReadOnlyList<(int Start, int End)> stretches)
    {
        double[][] moments = [.. stretches.Select(each => utterance.LoudMomentsOf(each.Start, each.End).Totals.ToArray())];
        var voices = new int[stretches.Count];
        foreach ((int voice, int[] members) in Cluster(moments).Index())
        {
            Array.ForEach(members, i => voices[i] = voice);
        }

        StaticFeatures[] parts =
        [
            .. stretches.Select((each, i) =>
                utterance.Slice(each.Start, each.End, FormattableString.Invariant($"{utterance.Utterance.Id}\n{voices[i]}"))),
        ];
        int dimension = utterance.Dimension;
        CorpusFeatures.NormalizeBySpeaker(parts, new SpeakerNormalizer(new double[dimension], [.. Enumerable.Repeat(1.0, dimension)]));
        return parts;
    }

    /// <summary>Indices of the sets of frames, given their moments. An empty set is in no group.</summary>
    public static IEnumerable<int[]> Cluster(double[][] moments)
    {
        double[] Sum(IEnumerable<int> items)
        {
            var sum = new double[moments[0].Length];
            foreach (int item in items)
            {
                TensorPrimitives.Add(sum, moments[item], sum);
            }

            return sum;
        }

        // A few odd stretches must not keep the voices beneath them together, so they go along with the larger side.
        (int, double[])[] heard = [.. moments.Index().Where(each => each.Item[^1] > 0)];
        Stack<(ClusterNode Cluster, int[] Strays)> waiting = new(heard.Length > 0 ? [(ClusterNode.BuildBottomUp(heard), [])] : []);
        while (waiting.TryPop(out var next))
        {
            (ClusterNode Cluster, double[] Moments)[] sides =
                [.. next.Cluster.Children.Select(child => (child, Sum(child.Items))).OrderBy(side => side.Item2[^1])];
            if (sides is [var small, var large] && large.Moments[^1] >= MinClusterFrames && small.Moments[^1] < MinClusterFrames)
            {
                waiting.Push((large.Cluster, [.. next.Strays, .. small.Cluster.Items]));
            }
            else if (sides is [var one, var other]
                && one.Moments[^1] >= MinClusterFrames && Gain(one.Moments, other.Moments) >= MinGainPerFrame)
            {
                waiting.Push((one.Cluster, []));
                waiting.Push((other.Cluster, next.Strays));
            }
            else
            {
                yield return [.. next.Cluster.Items, .. next.Strays];
            }
        }
    }

    // For each frame, as if both sets had as many as the smaller.
    private static double Gain(double[] small, double[] large)
    {
        double[] scaled = [.. large.Select(total => total * small[^1] / large[^1])];
        return (SingleGaussianFit.LogLikelihood(small) + SingleGaussianFit.LogLikelihood(scaled) - SingleGaussianFit.LogLikelihood(small, scaled))
            / (2 * small[^1]);
    }
}
