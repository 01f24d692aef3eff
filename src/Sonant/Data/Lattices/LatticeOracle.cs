namespace Sonant.Lattices;

/// <summary>Computes a lattice's oracle error: the edit distance from a reference to the path that is nearest to it.</summary>
internal static class LatticeOracle
{
    /// <summary>The fewest substitutions, deletions and insertions of any path. Letter case is ignored.</summary>
    public static int MinEditDistance(LatticeGraph graph, IReadOnlyList<string> reference)
    {
        // distances[node][i] is the least distance from a path that ends at the node to the first i reference words.
        var distances = new int[]?[graph.Times.Length];
        distances[0] = [.. Enumerable.Range(0, reference.Count + 1)];
        int[] linkOffsets = graph.LinkOffsets();
        for (int node = 0; node < graph.EndNode; node++)
        {
            foreach (LatticeLink link in graph.Links.AsSpan(linkOffsets[node]..linkOffsets[node + 1]))
            {
                distances[link.To] ??= [.. Enumerable.Repeat(int.MaxValue, reference.Count + 1)];
                RelaxLink(link.Word, reference, distances[node]!, distances[link.To]!);
            }

            // No later link leaves this node, so its row can be freed.
            distances[node] = null;
        }

        return distances[^1]![^1];
    }

    // One row of the Levenshtein recursion, from the distances before a link to those after it.
    private static void RelaxLink(string? word, IReadOnlyList<string> reference, int[] before, int[] after)
    {
        int insertionCost = word is null ? 0 : 1;
        for (int i = 0; i < after.Length; i++)
        {
            after[i] = Math.Min(after[i], before[i] + insertionCost);
            if (i > 0 && word is not null)
            {
                int substitutionCost = word.Equals(reference[i - 1], StringComparison.OrdinalIgnoreCase) ? 0 : 1;
                int bySubstitution = before[i - 1] + substitutionCost;
                int byDeletion = after[i - 1] + 1;
                after[i] = Math.Min(after[i], Math.Min(bySubstitution, byDeletion));
            }
        }
    }
}
