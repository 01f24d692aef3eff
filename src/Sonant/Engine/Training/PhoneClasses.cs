using Sonant.Gaussians;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>
/// Finds the classes of phones that the context tree may ask about by clustering the data, so that no phonetic knowledge is
/// needed.
/// </summary>
internal static class PhoneClasses
{
    /// <summary>Returns the classes, each as whether it holds each <see cref="Neighbour"/>.</summary>
    /// <remarks>
    /// Phones are clustered by the frames of each position, since a left neighbour matters by how it ends and a right one by how
    /// it begins, and then by all their frames. Every cluster is a class. The filler, and any phone with no frames, is in the
    /// classes of silence. A last class holds the neighbours that are in another word.
    /// </remarks>
    public static bool[][] Find(ContextStatistics statistics, int phoneCount)
    {
        int PhoneOf(int context) => statistics.Contexts[context].Phone;
        bool HasFrames(int context) => statistics.MomentsOf(context)[^1] > 0;

        IEnumerable<int> allContexts = Enumerable.Range(0, statistics.Contexts.Count);
        int[] seenContexts = [.. allContexts.Where(context => PhoneOf(context) != PhoneSet.Filler && HasFrames(context))];
        HashSet<int> seenPhones = [.. seenContexts.Select(PhoneOf)];
        IEnumerable<int[]> clusters = seenContexts
            .GroupBy(context => statistics.Contexts[context].Position)
            .SelectMany(contextsAtPosition => ClusterPhones(statistics, contextsAtPosition))
            .Concat(seenContexts.Length > 0 ? ClusterPhones(statistics, seenContexts) : [])
            .DistinctBy(phones => string.Join(' ', phones));

        bool IsInCluster(int neighbour, int[] cluster)
        {
            int phone = Neighbour.PhoneOf(neighbour);
            return cluster.Contains(seenPhones.Contains(phone) ? phone : PhoneSet.Silence);
        }

        int[] neighbours = [.. Enumerable.Range(0, Neighbour.CountFor(phoneCount))];
        bool[] ClassOf(int[] cluster) => Array.ConvertAll(neighbours, neighbour => IsInCluster(neighbour, cluster));
        bool[] otherWordClass = Array.ConvertAll(neighbours, Neighbour.IsInOtherWord);
        return [.. clusters.Select(ClassOf), otherWordClass];
    }

    // Clusters phones by the frames of these contexts, and returns the sorted phones of every cluster but the root.
    private static IEnumerable<int[]> ClusterPhones(ContextStatistics statistics, IEnumerable<int> contexts)
    {
        IEnumerable<(int Phone, double[] Moments)> phones = contexts
            .GroupBy(context => statistics.Contexts[context].Phone)
            .OrderBy(phoneContexts => phoneContexts.Key)
            .Select(phoneContexts => (phoneContexts.Key, NormalizeToUnitCount(statistics.PooledMoments(phoneContexts))));
        ClusterNode root = ClusterNode.BuildBottomUp(phones);
        return root.SelfAndDescendants().Skip(1).Select(cluster => cluster.Items.Order().ToArray());
    }

    // With their true counts, rare phones would join anything first, and classes would follow frequency instead of sound.
    private static double[] NormalizeToUnitCount(double[] moments) => Array.ConvertAll(moments, moment => moment / moments[^1]);
}
