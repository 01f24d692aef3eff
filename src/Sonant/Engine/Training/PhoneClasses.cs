using Sonant.Gaussians;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>Finds the classes of phones that the context tree may ask about, from the data alone.</summary>
internal static class PhoneClasses
{
    /// <summary>
    /// Every cluster of phones that sound alike at some position: a left neighbour matters by how it ends, and a right one by
    /// how it begins. The filler, and any phone that was never heard, is in the classes of silence. A last class is that of
    /// the neighbours in another word.
    /// </summary>
    public static bool[][] Find(ContextStatistics statistics, int phoneCount)
    {
        IEnumerable<ClusterNode> ClustersOf(IEnumerable<(int Index, StateInContext Item)> contexts) => ClusterNode
            .BuildBottomUp(contexts.GroupBy(each => each.Item.Phone, each => each.Index).OrderBy(phone => phone.Key)
                .Select(phone => (phone.Key, NormalizeToUnitCount(statistics.PooledMoments(phone)))))
            .SelfAndDescendants()
            .Skip(1);

        var heard = statistics.Contexts.Index()
            .Where(each => each.Item.Phone != PhoneSet.Filler && statistics.MomentsOf(each.Index)[^1] > 0)
            .ToArray();
        bool[] Answers(Func<int, bool> isMember) => [.. Enumerable.Range(0, Neighbour.CountFor(phoneCount)).Select(isMember)];
        HashSet<int> known = [.. heard.Select(each => each.Item.Phone)];
        int StandIn(int phone) => known.Contains(phone) ? phone : PhoneSet.Silence;
        return
        [
            .. heard.GroupBy(each => each.Item.Position).SelectMany(ClustersOf).Concat(ClustersOf(heard))
                .Select(cluster => cluster.Items.Order().ToArray())
                .DistinctBy(members => string.Join(' ', members))
                .Select(members => Answers(neighbour => members.Contains(StandIn(Neighbour.PhoneOf(neighbour))))),
            Answers(Neighbour.IsInOtherWord),
        ];
    }

    // With their true counts, rare phones would join anything first, and classes would follow frequency instead of sound.
    private static double[] NormalizeToUnitCount(double[] moments) => Array.ConvertAll(moments, moment => moment / moments[^1]);
}
