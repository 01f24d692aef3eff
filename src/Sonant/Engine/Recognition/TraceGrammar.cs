using Sonant.Decoding;
using Sonant.Features;
using Sonant.Lattices;
using Sonant.Text;

namespace Sonant.Recognition;

/// <summary>
/// The linked word traces of a MAP lattice as something to search: each trace is a word of its own, and each link has its bigram
/// probability. That search gives the links their acoustic scores and posteriors.
/// </summary>
internal static class TraceGrammar
{
    /// <summary>Links below this go before the lattice is expanded to the full n-gram.</summary>
    public const double MinLinkPosterior = 0.0001;

    public static SearchVocabulary Of(DecodedLattice first, IGrammar bigram)
    {
        VocabularyEntry[] entries = [.. first.Words.Values.Select(word => word.Entry).Distinct()];
        Dictionary<VocabularyEntry, int> kinds = entries.Index().ToDictionary(each => each.Item, each => each.Index);
        var traces = new WordTraceGraph(first.Graph, link => kinds[first.Words[link.TracebackIndex].Entry], FrontEndSettings.FramesPerSecond);
        VocabularyEntry EntryOf(int trace) => entries[traces.Traces[trace].WordId];

        // State 0 is the start, and state t + 1 follows trace t.
        var arcs = new NGramArc[traces.Traces.Count + 1][];
        var endScores = new float[arcs.Length];
        for (int trace = -1; trace < traces.Traces.Count; trace++)
        {
            (SortedSet<int> followers, bool canEnd) = traces.SuccessorsOf(trace);
            int history = bigram.StartState;
            if (trace >= 0 && !traces.Traces[trace].IsPause)
            {
                // A word that is said twice running leaves one trace, so a trace may follow itself.
                followers.Add(trace);
                bigram.Score(0, EntryOf(trace).Word, out history);
            }

            arcs[trace + 1] =
                [.. followers.Select(next => new NGramArc(next, bigram.Score(history, EntryOf(next).Word, out _), next + 1))];
            endScores[trace + 1] = canEnd ? bigram.EndScore(history) : float.NegativeInfinity;
        }

        string?[] words = [.. traces.Traces.Select(trace => trace.IsPause ? null : entries[trace.WordId].Label)];
        return new SearchVocabulary(
            new WordNetwork(words, arcs, endScores),
            trace => (EntryOf(trace).Label, [new PhoneSequence(EntryOf(trace).Phones, EntryOf(trace).LogProbability)]));
    }
}
