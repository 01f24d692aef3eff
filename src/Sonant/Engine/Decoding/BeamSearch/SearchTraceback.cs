using Sonant.Hmm;
using Sonant.Lattices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>Finds the paths that end a sentence in a search's <see cref="BackPointerTable"/>, and makes their lattice.</summary>
internal sealed class SearchTraceback(
    SearchNetwork network, BackPointerTable exits, SearchVocabulary vocabulary, SearchWeights weights)
{
    private readonly LatticeBuilder builder = new(network, exits, vocabulary, weights);

    /// <summary>The lattice's pruner, which the search also uses to compact its table.</summary>
    public BackwardPruner Pruner { get; } = new(network, exits);

    /// <summary>
    /// The exits at <paramref name="frame"/>, the search's latest, that can end a sentence: those from a word that silence may
    /// follow, in a final state of the grammar. Each score includes the weight of ending there.
    /// </summary>
    public (int Exit, float Score)[] FinalExits(int frame)
    {
        List<(int, float)> finalExits = [];
        for (int index = exits.Count - 1; index > 0 && exits[index].Frame == frame; index--)
        {
            if (!network.EndsWord(exits[index].Node))
            {
                continue;
            }

            WordExit wordExit = network.WordExitOf(exits[index].Node);
            if (!wordExit.RightContexts.Allows[PhoneSet.Silence])
            {
                continue;
            }

            float endScore = vocabulary.Grammar.EndScore(wordExit.History);
            if (endScore > LogDomain.Zero)
            {
                finalExits.Add((index, exits[index].Score - wordExit.LookAhead + (weights.LanguageWeight * endScore)));
            }
        }

        return [.. finalExits];
    }

    /// <summary>The paths within a beam of the best, with the grammar's exact scores; null if none ends a sentence.</summary>
    /// <param name="frameCount">The number of frames searched.</param>
    /// <param name="beam">The lattice beam, as a natural log.</param>
    /// <param name="allTimings">When false, most paths that repeat a word sequence with worse times are left out.</param>
    /// <param name="source">Names the utterance in an error.</param>
    public DecodedLattice? BuildLattice(int frameCount, float beam, bool allTimings, string source)
    {
        if (BuildAcousticLattice(frameCount, beam) is not { } acousticLattice)
        {
            return null;
        }

        if (!allTimings)
        {
            acousticLattice = WordPairPruning.Prune(acousticLattice, builder.EntryOf);
        }

        int WordIdOf(LatticeLink link) => vocabulary.Entries[builder.EntryOf(link)].Word;
        if (LatticeExpansion.Expand(acousticLattice, vocabulary.Grammar, WordIdOf, source) is not { } expanded)
        {
            return null;
        }

        // Expansion copies a link for each history, and the copies share their word.
        LatticeGraph graph = expanded.PruneByBeam(beam);
        IEnumerable<LatticeLink> wordLinks =
            graph.Links.Where(link => link.TracebackIndex >= 0).DistinctBy(link => link.TracebackIndex);
        return new DecodedLattice(graph, wordLinks.ToDictionary(link => link.TracebackIndex, builder.WordOf));
    }

    // The lattice before it has language-model scores.
    private LatticeGraph? BuildAcousticLattice(int frameCount, float beam)
    {
        (int Exit, float Score)[] finalExits = FinalExits(frameCount);
        if (finalExits.Length == 0)
        {
            return null;
        }

        float bestScore = finalExits.Max(final => final.Score);
        Pruner.Begin(frameCount);
        foreach ((int exit, float score) in finalExits)
        {
            Pruner.AddFinalExit(exit, extraCost: bestScore - score);
        }

        Pruner.Run(beam);
        return builder.Build(Pruner, beam, frameCount);
    }
}
