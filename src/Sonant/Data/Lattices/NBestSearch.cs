namespace Sonant.Lattices;

/// <summary>The n-best search: A*, with the exact best score to the end as its estimate.</summary>
internal static class NBestSearch
{
    /// <summary>The links of the best path of each different word sequence, best first.</summary>
    public static IEnumerable<int[]> EnumeratePaths(LatticeGraph graph)
    {
        (double[] toEnd, int[] firstLinks) = (graph.BestScoresToEnd(), graph.LinkOffsets());
        Dictionary<(int Prefix, string Word), int> prefixes = [];
        HashSet<(int Node, int Prefix)> settled = [];

        // Paths are ranked by their shortfall from the best. Of equals the longest goes first, or ties would be searched in
        // breadth.
        PriorityQueue<PartialPath, (double, int)> queue = new([(new PartialPath(null, -1, 0, 0, 0), (0, 0))]);
        while (queue.TryDequeue(out PartialPath? step, out _))
        {
            if (!settled.Add((step.Node, step.WordPrefixId)))
            {
                continue;
            }

            if (step.Node == graph.EndNode)
            {
                yield return LinksOf(step);
            }

            for (int index = firstLinks[step.Node]; index < firstLinks[step.Node + 1]; index++)
            {
                LatticeLink link = graph.Links[index];
                int prefix = step.WordPrefixId;
                if (link.Word is { } word && !prefixes.TryGetValue((step.WordPrefixId, word), out prefix))
                {
                    prefixes[(step.WordPrefixId, word)] = prefix = prefixes.Count + 1;
                }

                double shortfall = step.ScoreLoss + (toEnd[link.From] - (graph.ScoreOf(link) + toEnd[link.To]));
                queue.Enqueue(new PartialPath(step, index, link.To, prefix, shortfall), (shortfall, -link.To));
            }
        }
    }

    private static int[] LinksOf(PartialPath last)
    {
        Stack<int> links = [];
        for (PartialPath step = last; step.Previous is { } previous; step = previous)
        {
            links.Push(step.Link);
        }

        return [.. links];
    }

    private sealed record PartialPath(PartialPath? Previous, int Link, int Node, int WordPrefixId, double ScoreLoss);
}
