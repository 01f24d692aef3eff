using Sonant.Acoustics;
using Sonant.Lattices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>Reads the best path and the lattice out of a search's <see cref="ExitLog"/>.</summary>
internal sealed class SearchOutcome(SearchNetwork network, ExitLog log, SearchVocabulary vocabulary, SearchSettings settings)
{
    private readonly LatticeBuilder builder = new(network, log, vocabulary, settings);

    public LatticeSweep Sweep { get; } = new(network, log);

    /// <summary>The exits at <paramref name="frame"/> that can end a sentence, and their scores if they do.</summary>
    public (int Exit, float Score)[] Endings(int frame)
    {
        List<(int, float)> endings = [];
        for (int index = log.Count - 1; index > 0 && log[index].Frame == frame; index--)
        {
            if (network.EndsWord(log[index].Node) && network.ExitOf(log[index].Node) is var exit
                && exit.Followers.Allows[PhoneSet.Silence]
                && vocabulary.Grammar.EndScore(exit.History) is > LogDomain.Zero and var end)
            {
                endings.Add((index, log[index].Score - exit.LookAhead + (settings.LanguageWeight * end)));
            }
        }

        return [.. endings];
    }

    /// <summary>
    /// The paths within <paramref name="beam"/> of the best, with the grammar's exact scores; null if none ends a sentence.
    /// Unless <paramref name="allTimings"/> is set, most paths that repeat a word sequence with worse times are left out.
    /// </summary>
    public DecodedLattice? Lattice(int frames, float beam, bool allTimings, string source)
    {
        (int Exit, float Score)[] endings = Endings(frames);
        float best = endings.Select(ending => ending.Score).DefaultIfEmpty().Max();
        Sweep.Begin(frames);
        Array.ForEach(endings, ending => Sweep.AddEnd(ending.Exit, best - ending.Score));
        Sweep.Run(beam);
        if (endings.Length == 0 || builder.Build(Sweep, beam, frames) is not { } words)
        {
            return null;
        }

        words = allTimings ? words : Thinning.Apply(words, builder.EntryOf);
        int WordOf(LatticeLink link) => vocabulary.Entries[builder.EntryOf(link)].Word;
        if (Expansion.Expand(words, vocabulary.Grammar, WordOf, source)?.PruneByBeam(beam) is not { } graph)
        {
            return null;
        }

        IEnumerable<LatticeLink> spoken = graph.Links.Where(link => link.Source >= 0).DistinctBy(link => link.Source);
        return new DecodedLattice(graph, spoken.ToDictionary(link => link.Source, builder.WordOf));
    }
}
