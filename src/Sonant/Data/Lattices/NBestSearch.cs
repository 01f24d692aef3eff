namespace Sonant.Lattices;

/// <summary>
/// Finds a lattice's n best word sequences by A* search, with the exact best score to the end as the heuristic.
/// </summary>
internal static class NBestSearch
{
    /// <summary>Lazily yields the link indices of the best path of each distinct word sequence, best first.</summary>
    public static IEnumerable<int[]> EnumeratePaths(LatticeGraph graph)
    {
        double[] bestToEnd = graph.BestScoresToEnd();
        int[] linkOffsets = graph.LinkOffsets();
        Dictionary<(int PrefixId, string Word), int> wordPrefixIds = [];
        HashSet<(int Node, int PrefixId)> expanded = [];

        // Among paths of equal loss, the one at the latest node goes first. Otherwise ties would be searched breadth first.
        PriorityQueue<PartialPath, (double ScoreLoss, int NegatedNode)> queue = new();
        queue.Enqueue(new PartialPath(Previous: null, Link: -1, Node: 0, WordPrefixId: 0, ScoreLoss: 0), (0, 0));
        while (queue.TryDequeue(out PartialPath? path, out _))
        {
            // The first path that reaches a node with certain words is the best one that does.
            if (!expanded.Add((path.Node, path.WordPrefixId)))
            {
                continue;
            }

            if (path.Node == graph.EndNode)
            {
                yield return LinksOf(path);
            }

            for (int index = linkOffsets[path.Node]; index < linkOffsets[path.Node + 1]; index++)
            {
                LatticeLink link = graph.Links[index];
                int prefixId = link.Word is { } word ? ExtendPrefix(wordPrefixIds, path.WordPrefixId, word) : path.WordPrefixId;
                double scoreLoss = path.ScoreLoss + (bestToEnd[link.From] - (graph.ScoreOf(link) + bestToEnd[link.To]));
                queue.Enqueue(new PartialPath(path, index, link.To, prefixId, scoreLoss), (scoreLoss, -link.To));
            }
        }
    }

    // Returns the id of a word sequence followed by one more word. The empty sequence has the id 0.
    private static int ExtendPrefix(Dictionary<(int PrefixId, string Word), int> ids, int prefixId, string word)
    {
        if (!ids.TryGetValue((prefixId, word), out int id))
        {
            id = ids.Count + 1;
            ids.Add((prefixId, word), id);
        }

        return id;
    }

    private static int[] LinksOf(PartialPath path)
    {
        Stack<int> links = [];
        while (path.Previous is not null)
        {
            links.Push(path.Link);
            path = path.Previous;
        }

        return [.. links];
    }

    /// <summary>A path from the start node.</summary>
    /// <param name="Previous">The path without its last link; null for the empty path.</param>
    /// <param name="Link">The index of the last link.</param>
    /// <param name="Node">The node where the path ends.</param>
    /// <param name="WordPrefixId">An id that paths share when they have the same words.</param>
    /// <param name="ScoreLoss">How far the path's best completion scores below the lattice's best path.</param>
    private sealed record PartialPath(PartialPath? Previous, int Link, int Node, int WordPrefixId, double ScoreLoss);
}
