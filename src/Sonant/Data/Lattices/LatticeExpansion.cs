using Sonant.IO;
using Sonant.Text;

namespace Sonant.Lattices;

/// <summary>Gives a lattice the scores of a grammar, with a copy of each node for every state in which it is reached.</summary>
internal static class LatticeExpansion
{
    private const int MaxLinks = 20_000_000;

    /// <summary>Finds words by their spelling. Null if no path is left.</summary>
    public static LatticeGraph? Rescore(LatticeGraph graph, LanguageModel model, string source)
    {
        Dictionary<string, int> ids = graph.Links.Select(link => link.Word).OfType<string>().Distinct()
            .ToDictionary(word => word, word => model.FindWord(word) is >= 0 and var id ? id : model.UnknownWordId);
        return Expand(graph, new NGramGrammar(model), link => ids[link.Word!], source);
    }

    /// <summary>
    /// <paramref name="wordIdOf"/> gives the grammar's id for a link that has a word, or -1. Null if no path is left.
    /// </summary>
    public static LatticeGraph? Expand(LatticeGraph graph, IGrammar grammar, Func<LatticeLink, int> wordIdOf, string source)
    {
        // A copy is first numbered within its node. The end has one copy, since the links into it also end the sentence.
        var copies = new Dictionary<int, int>?[graph.Times.Length];
        (copies[0], copies[^1]) = (new() { [grammar.StartState] = 0 }, new() { [0] = 0 });
        int[] firstLinks = graph.LinkOffsets(), firstCopies = new int[graph.Times.Length];
        List<double> times = [];
        List<(LatticeLink Link, int Copy)> links = [];
        for (int node = 0; node < graph.Times.Length; copies[node++] = null)
        {
            firstCopies[node] = times.Count;
            foreach (int state in copies[node]?.Keys.AsEnumerable() ?? [])
            {
                times.Add(graph.Times[node]);
                foreach (LatticeLink link in graph.Links.AsSpan(firstLinks[node]..firstLinks[node + 1]))
                {
                    int next = state;
                    double score = link.Word is null ? 0
                        : wordIdOf(link) is >= 0 and var word ? grammar.Score(state, word, out next)
                        : double.NegativeInfinity;
                    (score, next) = link.To == graph.EndNode ? (score + grammar.EndScore(next), 0) : (score, next);
                    if (score > double.NegativeInfinity)
                    {
                        Dictionary<int, int> targets = copies[link.To] ??= [];
                        targets.TryAdd(next, targets.Count);
                        links.Add((link with { From = times.Count - 1, Language = score }, targets[next]));
                    }
                }

                if (links.Count > MaxLinks)
                {
                    throw new InputException(source, "the lattice would have more than 20 million links", "prune it harder");
                }
            }
        }

        return LatticeGraph.CreateConnected(
            times, [.. links.Select(each => each.Link with { To = firstCopies[each.Link.To] + each.Copy })], graph.Weights);
    }
}
