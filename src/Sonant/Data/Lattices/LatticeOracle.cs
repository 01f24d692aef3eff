namespace Sonant.Lattices;

/// <summary>The edit distance between a word sequence and the nearest path of a lattice.</summary>
internal static class LatticeOracle
{
    public static int MinEditDistance(LatticeGraph graph, IReadOnlyList<string> reference)
    {
        // For each node that has been reached and not yet left, the distance to each prefix of the reference.
        var distances = new int[]?[graph.Times.Length];
        distances[0] = [.. Enumerable.Range(0, reference.Count + 1)];
        int[] firstLinks = graph.LinkOffsets();
        for (int node = 0; node < graph.EndNode; distances[node++] = null)
        {
            int[] from = distances[node]!;
            foreach (LatticeLink link in graph.Links.AsSpan(firstLinks[node]..firstLinks[node + 1]))
            {
                int[] to = distances[link.To] ??= [.. Enumerable.Repeat(int.MaxValue, from.Length)];
                for (int i = 0; i < to.Length; i++)
                {
                    to[i] = Math.Min(to[i], from[i] + (link.Word is null ? 0 : 1));
                    if (i > 0 && link.Word is { } word)
                    {
                        int change = word.Equals(reference[i - 1], StringComparison.OrdinalIgnoreCase) ? 0 : 1;
                        to[i] = Math.Min(to[i], Math.Min(from[i - 1] + change, to[i - 1] + 1));
                    }
                }
            }
        }

        return distances[^1]![^1];
    }
}
