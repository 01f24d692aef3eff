using System.Runtime.InteropServices;

namespace Sonant.Lattices;

/// <summary>Removes links that only repeat a word sequence with worse times.</summary>
internal static class Thinning
{
    private const int Rounds = 3;

    // Pairs that tie within rounding all stay, so that two choices can never cut the best path between them.
    private const double Slack = 1e-3;

    /// <summary>
    /// Of the ways to say the same two words between the same two nodes, only the best can be on the best path of any word
    /// sequence. So every sequence and its score survive when links that are in no such best pair go.
    /// </summary>
    /// <param name="graph">The lattice.</param>
    /// <param name="kindOf">Equal for links that are the same word to any grammar that is still to be applied.</param>
    public static LinkGraph Apply(LinkGraph graph, Func<LatticeLink, int> kindOf)
    {
        for (int round = 0, before = int.MaxValue; round < Rounds && graph.Links.Length < 0.9 * before; round++)
        {
            before = graph.Links.Length;
            graph = Once(graph, Array.ConvertAll(graph.Links, link => kindOf(link)));
        }

        return graph;
    }

    private static LinkGraph Once(LinkGraph graph, int[] kinds)
    {
        (LatticeLink[] links, int[] first) = (graph.Links, graph.FirstLinks());
        double[] scores = Array.ConvertAll(links, link => graph.ScoreOf(link));
        bool[] leads = new bool[links.Length], follows = new bool[links.Length];
        Dictionary<(int, int, int), int> groups = [];
        List<double> best = [];
        List<(int Leader, int Follower, int Group)> pairs = [];
        for (int node = 0; node < graph.End; node++)
        {
            for (int leader = first[node]; leader < first[node + 1]; leader++)
            {
                for (int follower = first[links[leader].To]; follower < first[links[leader].To + 1]; follower++)
                {
                    ref int group = ref CollectionsMarshal.GetValueRefOrAddDefault(
                        groups, (kinds[leader], kinds[follower], links[follower].To), out bool exists);
                    if (!exists)
                    {
                        group = best.Count;
                        best.Add(double.NegativeInfinity);
                    }

                    best[group] = Math.Max(best[group], scores[leader] + scores[follower]);
                    pairs.Add((leader, follower, group));
                }
            }

            foreach ((int leader, int follower, int group) in pairs)
            {
                bool wins = scores[leader] + scores[follower] >= best[group] - Slack;
                (leads[leader], follows[follower]) = (leads[leader] || wins, follows[follower] || wins);
                groups.Remove((kinds[leader], kinds[follower], links[follower].To));
            }

            best.Clear();
            pairs.Clear();
        }

        return graph.Keeping(link => (leads[link] || links[link].To == graph.End) && (follows[link] || links[link].From == 0));
    }
}
