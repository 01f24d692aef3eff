using Sonant.Hmm;
using Sonant.Lattices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>Reads the best path and the lattice out of a search's <see cref="BackPointerTable"/>.</summary>
internal sealed class SearchTraceback(SearchNetwork network, BackPointerTable exits, SearchVocabulary vocabulary, SearchWeights settings)
{
    private readonly LatticeBuilder builder = new(network, exits, vocabulary, settings);

    public BackwardPruner Pruner { get; } = new(network, exits);

    /// <summary>The exits at <paramref name="frame"/> that can end a sentence, and their scores if they do.</summary>
    public (int Exit, float Score)[] FinalExits(int frame)
    {
        List<(int, float)> endings = [];
        for (int index = exits.Count - 1; index > 0 && exits[index].Frame == frame; index--)
        {
            if (network.EndsWord(exits[index].Node) && network.WordExitOf(exits[index].Node) is var exit
                && exit.RightContexts.Allows[PhoneSet.Silence]
                && vocabulary.Grammar.EndScore(exit.History) is > LogDomain.Zero and var end)
            {
                endings.Add((index, exits[index].Score - exit.LookAhead + (settings.LanguageWeight * end)));
            }
        }

        return [.. endings];
    }

    /// <summary>
    /// The paths within <paramref name="beam"/> of the best, with the grammar's exact scores; null if none ends a sentence.
    /// Unless <paramref name="allTimings"/> is set, most paths that repeat a word sequence with worse times are left out.
    /// </summary>
    public DecodedLattice? BuildLattice(int frameCount, float beam, bool allTimings, string source)
    {
        (int Exit, float Score)[] endings = FinalExits(frameCount);
        float best = endings.Select(ending => ending.Score).DefaultIfEmpty().Max();
        Pruner.Begin(frameCount);
        Array.ForEach(endings, ending => Pruner.AddFinalExit(ending.Exit, best - ending.Score));
        Pruner.Run(beam);
        if (endings.Length == 0 || builder.Build(Pruner, beam, frameCount) is not { } words)
        {
            return null;
        }

        words = allTimings ? words : WordPairPruning.Prune(words, builder.EntryOf);
        int WordOf(LatticeLink link) => vocabulary.Entries[builder.EntryOf(link)].Word;
        if (LatticeExpansion.Expand(words, vocabulary.Grammar, WordOf, source)?.PruneByBeam(beam) is not { } graph)
        {
            return null;
        }

        IEnumerable<LatticeLink> spoken = graph.Links.Where(link => link.TracebackIndex >= 0).DistinctBy(link => link.TracebackIndex);
        return new DecodedLattice(graph, spoken.ToDictionary(link => link.TracebackIndex, builder.WordOf));
    }
}
