using System.Runtime.InteropServices;

namespace Sonant.Lattices;

/// <summary>
/// Shrinks a lattice without losing any word sequence or its best score, by removing links that only repeat a sequence with worse
/// boundary times. Among the pairs of consecutive links that have the same two words and join the same two nodes, only the best
/// can be on the best path of a word sequence. So a link is needed only if it is the first link of one best pair and the second
/// link of another.
/// </summary>
internal static class WordPairPruning
{
    private const int MaxPasses = 3;

    // Pruning stops after a pass that keeps at least this fraction of the links.
    private const double ConvergedFraction = 0.9;

    // Pairs that tie within rounding error are all kept. Breaking two ties differently could otherwise cut the best path.
    private const double TieTolerance = 1e-3;

    /// <param name="graph">The lattice.</param>
    /// <param name="labelOf">Gives equal labels to links that are the same word for any grammar still to be applied.</param>
    public static LatticeGraph Prune(LatticeGraph graph, Func<LatticeLink, int> labelOf)
    {
        for (int pass = 0; pass < MaxPasses; pass++)
        {
            int linksBefore = graph.Links.Length;
            graph = PruneOnce(graph, Array.ConvertAll(graph.Links, link => labelOf(link)));
            if (graph.Links.Length >= ConvergedFraction * linksBefore)
            {
                break;
            }
        }

        return graph;
    }

    private static LatticeGraph PruneOnce(LatticeGraph graph, int[] labels)
    {
        LatticeLink[] links = graph.Links;
        int[] linkOffsets = graph.LinkOffsets();
        double[] scores = Array.ConvertAll(links, link => graph.ScoreOf(link));
        var startsBestPair = new bool[links.Length];
        var endsBestPair = new bool[links.Length];

        // These three describe the pairs that leave the current node. The pairs of one group compete with each other.
        Dictionary<(int FirstLabel, int SecondLabel, int EndNode), int> groups = [];
        List<double> bestScoreOfGroup = [];
        List<(int First, int Second, int Group)> pairs = [];
        for (int node = 0; node < graph.EndNode; node++)
        {
            // Group the pairs, and find each group's best score.
            for (int first = linkOffsets[node]; first < linkOffsets[node + 1]; first++)
            {
                int middleNode = links[first].To;
                for (int second = linkOffsets[middleNode]; second < linkOffsets[middleNode + 1]; second++)
                {
                    ref int group = ref CollectionsMarshal.GetValueRefOrAddDefault(
                        groups, (labels[first], labels[second], links[second].To), out bool exists);
                    if (!exists)
                    {
                        group = bestScoreOfGroup.Count;
                        bestScoreOfGroup.Add(double.NegativeInfinity);
                    }

                    bestScoreOfGroup[group] = Math.Max(bestScoreOfGroup[group], scores[first] + scores[second]);
                    pairs.Add((first, second, group));
                }
            }

            // Mark the links of the best pairs. Keys are removed one by one, since Clear takes time in the table's capacity.
            foreach ((int first, int second, int group) in pairs)
            {
                if (scores[first] + scores[second] >= bestScoreOfGroup[group] - TieTolerance)
                {
                    startsBestPair[first] = true;
                    endsBestPair[second] = true;
                }

                groups.Remove((labels[first], labels[second], links[second].To));
            }

            bestScoreOfGroup.Clear();
            pairs.Clear();
        }

        // A link into the end node cannot start a pair, and a link from the start node cannot end one.
        return graph.FilterLinks(link =>
            (startsBestPair[link] || links[link].To == graph.EndNode) && (endsBestPair[link] || links[link].From == 0));
    }
}
