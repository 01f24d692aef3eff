using Sonant.Decoding;
using Sonant.Features;
using Sonant.Lattices;
using Sonant.Text;

namespace Sonant.Recognition;

/// <summary>
/// Turns the word traces of a MAP lattice (Padmanabhan, Saon and Zweig 2000) into a grammar. Each trace becomes a word of its
/// own, and each link between traces an arc with the bigram's probability. A search of this grammar gives the links their
/// acoustic scores and posteriors.
/// </summary>
internal static class TraceGrammar
{
    /// <summary>Links of a lower posterior are pruned before the lattice is expanded to the full n-gram.</summary>
    public const double MinLinkPosterior = 0.0001;

    /// <summary>Finds the traces in the lattice of a bigram search, and returns them as a vocabulary to search again.</summary>
    public static SearchVocabulary Create(DecodedLattice bigramLattice, IGrammar bigram)
    {
        VocabularyEntry[] entries = [.. bigramLattice.Words.Values.Select(word => word.Entry).Distinct()];
        Dictionary<VocabularyEntry, int> entryIds = entries.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var graph = new WordTraceGraph(
            bigramLattice.Graph,
            link => entryIds[bigramLattice.Words[link.TracebackIndex].Entry],
            FrontEndSettings.FramesPerSecond);
        VocabularyEntry EntryOf(int trace) => entries[graph.Traces[trace].WordId];

        // Grammar state 0 is the start, which counts as trace -1, and state t + 1 follows trace t.
        var arcs = new NGramArc[graph.Traces.Count + 1][];
        var endScores = new float[arcs.Length];
        for (int trace = -1; trace < graph.Traces.Count; trace++)
        {
            (SortedSet<int> successors, bool canEnd) = graph.SuccessorsOf(trace);
            int history = bigram.StartState;
            if (trace >= 0 && !graph.Traces[trace].IsPause)
            {
                // A word that is said twice running leaves one trace, so a trace may follow itself.
                successors.Add(trace);
                bigram.Score(0, EntryOf(trace).Word, out history);
            }

            NGramArc ArcTo(int next) => new(next, bigram.Score(history, EntryOf(next).Word, out _), next + 1);
            arcs[trace + 1] = [.. successors.Select(ArcTo)];
            endScores[trace + 1] = canEnd ? bigram.EndScore(history) : float.NegativeInfinity;
        }

        string?[] words = [.. graph.Traces.Select(trace => trace.IsPause ? null : entries[trace.WordId].Label)];
        return new SearchVocabulary(new WordNetwork(words, arcs, endScores), trace =>
        {
            VocabularyEntry entry = EntryOf(trace);
            return (entry.Label, [new PhoneSequence(entry.Phones, entry.LogProbability)]);
        });
    }
}
