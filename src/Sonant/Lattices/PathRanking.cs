namespace Sonant.Lattices;

/// <summary>The n-best search: A*, with the exact best score to the end as its estimate.</summary>
internal static class PathRanking
{
    /// <summary>The links of the best path of each different word sequence, best first.</summary>
    public static IEnumerable<int[]> Best(LinkGraph graph)
    {
        (double[] toEnd, int[] firstLinks) = (graph.BestToEnd(), graph.FirstLinks());
        Dictionary<(int Prefix, string Word), int> prefixes = [];
        HashSet<(int Node, int Prefix)> settled = [];

        // Paths are ranked by their shortfall from the best. Of equals the longest goes first, or ties would be searched in
        // breadth.
        PriorityQueue<Step, (double, int)> queue = new([(new Step(null, -1, 0, 0, 0), (0, 0))]);
        while (queue.TryDequeue(out Step? step, out _))
        {
            if (!settled.Add((step.Node, step.Prefix)))
            {
                continue;
            }

            if (step.Node == graph.End)
            {
                yield return LinksOf(step);
            }

            for (int index = firstLinks[step.Node]; index < firstLinks[step.Node + 1]; index++)
            {
                LatticeLink link = graph.Links[index];
                int prefix = step.Prefix;
                if (link.Word is { } word && !prefixes.TryGetValue((step.Prefix, word), out prefix))
                {
                    prefixes[(step.Prefix, word)] = prefix = prefixes.Count + 1;
                }

                double shortfall = step.Shortfall + (toEnd[link.From] - (graph.ScoreOf(link) + toEnd[link.To]));
                queue.Enqueue(new Step(step, index, link.To, prefix, shortfall), (shortfall, -link.To));
            }
        }
    }

    private static int[] LinksOf(Step last)
    {
        Stack<int> links = [];
        for (Step step = last; step.Previous is { } previous; step = previous)
        {
            links.Push(step.Link);
        }

        return [.. links];
    }

    private sealed record Step(Step? Previous, int Link, int Node, int Prefix, double Shortfall);
}
