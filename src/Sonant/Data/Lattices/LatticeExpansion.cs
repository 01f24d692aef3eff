using Sonant.IO;
using Sonant.Text;

namespace Sonant.Lattices;

/// <summary>
/// Replaces a lattice's language-model scores by composing it with a grammar. The result has a copy of each node for every
/// grammar state in which the node can be reached.
/// </summary>
internal static class LatticeExpansion
{
    private const int MaxLinks = 20_000_000;

    // The links into the end node include the score for ending the sentence. So that node needs only one copy, and all paths
    // reach it in this nominal grammar state.
    private const int FinalState = 0;

    /// <summary>
    /// Expands with an n-gram model, whose words are matched by spelling. An out-of-vocabulary word is scored as
    /// <c>&lt;unk&gt;</c> if the model has it. Returns null if no path is left.
    /// </summary>
    public static LatticeGraph? Rescore(LatticeGraph graph, LanguageModel model, string source)
    {
        int IdOrUnknown(string word)
        {
            int id = model.FindWord(word);
            return id >= 0 ? id : model.UnknownWordId;
        }

        IEnumerable<string> words = graph.Links.Select(link => link.Word).OfType<string>().Distinct();
        Dictionary<string, int> wordIds = words.ToDictionary(word => word, IdOrUnknown);
        return Expand(graph, new NGramGrammar(model), link => wordIds[link.Word!], source);
    }

    /// <summary>Expands with any grammar. Returns null if the grammar accepts no path.</summary>
    /// <param name="graph">The lattice.</param>
    /// <param name="grammar">The source of the new scores.</param>
    /// <param name="wordIdOf">Gives the grammar's word id for a link that has a word, or -1 if the grammar lacks it.</param>
    /// <param name="source">The name of the utterance in messages.</param>
    public static LatticeGraph? Expand(LatticeGraph graph, IGrammar grammar, Func<LatticeLink, int> wordIdOf, string source)
    {
        // copyOfState[node] numbers the node's copies from 0, by grammar state. A copy's number in the result is that plus
        // firstCopy[node], which is not known until the earlier nodes are done. So the links get their end nodes last.
        var copyOfState = new Dictionary<int, int>?[graph.Times.Length];
        copyOfState[0] = new() { [grammar.StartState] = 0 };
        copyOfState[^1] = new() { [FinalState] = 0 };
        var firstCopy = new int[graph.Times.Length];
        int[] linkOffsets = graph.LinkOffsets();
        List<double> times = [];
        List<(LatticeLink Link, int TargetCopy)> links = [];
        for (int node = 0; node < graph.Times.Length; node++)
        {
            firstCopy[node] = times.Count;
            if (copyOfState[node] is not { } copies)
            {
                continue;
            }

            foreach (int state in copies.Keys)
            {
                int newNode = times.Count;
                times.Add(graph.Times[node]);
                foreach (LatticeLink link in graph.Links.AsSpan(linkOffsets[node]..linkOffsets[node + 1]))
                {
                    (double score, int nextState) = FollowLink(link, state);
                    if (score > double.NegativeInfinity)
                    {
                        copyOfState[link.To] ??= [];
                        Dictionary<int, int> targetCopies = copyOfState[link.To]!;
                        targetCopies.TryAdd(nextState, targetCopies.Count);
                        links.Add((link with { From = newNode, Language = score }, targetCopies[nextState]));
                    }
                }

                if (links.Count > MaxLinks)
                {
                    throw new InputException(source, "the lattice would have more than 20 million links", "prune it harder");
                }
            }

            // No later link enters this node, so its table can be freed.
            copyOfState[node] = null;
        }

        LatticeLink[] newLinks = [.. links.Select(entry => entry.Link with { To = firstCopy[entry.Link.To] + entry.TargetCopy })];
        return LatticeGraph.CreateConnected(times, newLinks, graph.Weights);

        // A link without a word has no score of its own and leaves the grammar state unchanged.
        (double Score, int NextState) FollowLink(in LatticeLink link, int state)
        {
            double score = 0;
            int nextState = state;
            if (link.Word is not null)
            {
                int word = wordIdOf(link);
                score = word >= 0 ? grammar.Score(state, word, out nextState) : double.NegativeInfinity;
            }

            return link.To == graph.EndNode ? (score + grammar.EndScore(nextState), FinalState) : (score, nextState);
        }
    }
}
