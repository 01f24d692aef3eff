using System.Runtime.InteropServices;

namespace Sonant.Lattices;

/// <summary>Removes links that only repeat a word sequence with worse times.</summary>
internal static class WordPairPruning
{
    private const int MaxPasses = 3;

    // Pairs that tie within rounding all stay, so that two choices can never cut the best path between them.
    private const double TieTolerance = 1e-3;

    /// <summary>
    /// Of the ways to say the same two words between the same two nodes, only the best can be on the best path of any word
    /// sequence. So every sequence and its score survive when links that are in no such best pair go.
    /// </summary>
    /// <param name="graph">The lattice.</param>
    /// <param name="labelOf">Equal for links that are the same word to any grammar that is still to be applied.</param>
    public static LatticeGraph Prune(LatticeGraph graph, Func<LatticeLink, int> labelOf)
    {
        for (int round = 0, before = int.MaxValue; round < MaxPasses && graph.Links.Length < 0.9 * before; round++)
        {
            before = graph.Links.Length;
            graph = PruneOnce(graph, Array.ConvertAll(graph.Links, link => labelOf(link)));
        }

        return graph;
    }

    private static LatticeGraph PruneOnce(LatticeGraph graph, int[] labels)
    {
        (LatticeLink[] links, int[] first) = (graph.Links, graph.LinkOffsets());
        double[] scores = Array.ConvertAll(links, link => graph.ScoreOf(link));
        bool[] leads = new bool[links.Length], follows = new bool[links.Length];
        Dictionary<(int, int, int), int> groups = [];
        List<double> best = [];
        List<(int Leader, int Follower, int Group)> pairs = [];
        for (int node = 0; node < graph.EndNode; node++)
        {
            for (int leader = first[node]; leader < first[node + 1]; leader++)
            {
                for (int follower = first[links[leader].To]; follower < first[links[leader].To + 1]; follower++)
                {
                    ref int group = ref CollectionsMarshal.GetValueRefOrAddDefault(
                        groups, (labels[leader], labels[follower], links[follower].To), out bool exists);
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
                bool wins = scores[leader] + scores[follower] >= best[group] - TieTolerance;
                (leads[leader], follows[follower]) = (leads[leader] || wins, follows[follower] || wins);
                groups.Remove((labels[leader], labels[follower], links[follower].To));
            }

            best.Clear();
            pairs.Clear();
        }

        return graph.FilterLinks(link => (leads[link] || links[link].To == graph.EndNode) && (follows[link] || links[link].From == 0));
    }
}
