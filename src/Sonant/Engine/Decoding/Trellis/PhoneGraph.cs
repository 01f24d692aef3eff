using System.Runtime.InteropServices;
using Sonant.Hmm;

namespace Sonant.Decoding;

/// <summary>A way in to a node of a graph. <paramref name="From"/> is <see cref="Start"/> or an earlier node.</summary>
internal readonly record struct Arc(int From, float Weight)
{
    public const int Start = -1;
}

/// <summary>A phone of a transcript. <paramref name="Word"/> is -1 for optional silence.</summary>
internal sealed record PhoneNode(int Phone, int Word, Arc[] IncomingArcs)
{
    /// <summary>The <see cref="Neighbour"/> that this is to an adjacent phone.</summary>
    public int AsNeighbourOf(PhoneNode other) => Neighbour.Of(Phone, Word != other.Word);
}

/// <summary>Every phone sequence that a transcript allows, as an acyclic graph in topological order.</summary>
internal sealed class PhoneGraph
{
    // Frames are not independent, so acoustic scores overstate their evidence; the transcript's own probabilities are
    // scaled up to match.
    public const float TransitionScale = 5;
    public const double PauseProbability = 0.2;
    public const double EdgeSilenceProbability = 0.8;

    private const double EarlyStopLogProbability = -30;

    // For loose words. A passage that is not in the text seldom begins or ends without a pause.
    private const double GarbageLogProbability = -12, NoPauseLogProbability = -8, SkipWordsLogProbability = -10;

    private readonly List<PhoneNode> nodes = [];

    // For each junction of the current run of loose words, the arcs from which the words after it can be leapt over.
    private readonly List<Arc[]> skipSources = [];

    public PhoneGraph(PhoneTranscript transcript)
    {
        bool addsSilence = transcript.FixedEndFrames is null;
        (Arc[] frontier, Arc[] skipping, List<Arc> stops) = ([new Arc(Arc.Start, 0)], [], []);
        foreach ((int index, PronouncedWord word) in transcript.Words.Index())
        {
            Arc[] before = Junction(index);

            // Within speech one word can be skipped at a time, and in a pause any number. That keeps the graph linear in size.
            skipping = transcript.AllowsSkips ? Weighted([.. before[..frontier.Length], before[^1]], SkipLogProbability(word)) : [];
            stops.AddRange(transcript.AllowsSkips ? Weighted(before, EarlyStopLogProbability) : []);
            frontier = new Arc[word.Pronunciations.Length];
            for (int i = 0; i < frontier.Length; i++)
            {
                frontier[i] = AddPronunciation(word.Pronunciations[i], index, before);
            }
        }

        End = new PhoneNode(PhoneSet.Silence, -1, [.. Junction(transcript.Words.Length), .. stops]);

        // The ways in to what follows the place before a word, or after the last.
        Arc[] Junction(int next)
        {
            double pause = next == 0 || next == transcript.Words.Length ? EdgeSilenceProbability : PauseProbability;
            if (next == 0 || !transcript.Words[next - 1].IsUncertain)
            {
                skipSources.Clear();
            }

            return skipSources.Count > 0 || transcript.Words.ElementAtOrDefault(next) is { IsUncertain: true } ? AddGarbageAndSkips(frontier, pause)
                : addsSilence ? AddOptionalSilence(frontier, skipping, pause)
                : frontier;
        }
    }

    public ReadOnlySpan<PhoneNode> Nodes => CollectionsMarshal.AsSpan(nodes);

    /// <summary>The end of the utterance, which takes no frames and to its neighbours is a pause.</summary>
    public PhoneNode End { get; }

    // A word that is badly said must not pass for a skipped one, and the longer it is, the worse it can fit.
    private static double SkipLogProbability(PronouncedWord word) => -5 - (2 * word.Pronunciations.Min(variant => variant.Phones.Length));

    private static Arc[] Weighted(ReadOnlySpan<Arc> arcs, double logProbability)
    {
        Arc[] weighted = arcs.ToArray();
        foreach (ref Arc arc in weighted.AsSpan())
        {
            arc = arc with { Weight = arc.Weight + (TransitionScale * (float)logProbability) };
        }

        return weighted;
    }

    private Arc AddNode(int phone, int word, Arc[] arcs)
    {
        nodes.Add(new PhoneNode(phone, word, arcs));
        return new Arc(nodes.Count - 1, 0);
    }

    // The arcs of the frontier come first, and that of the silence last.
    private Arc[] AddOptionalSilence(Arc[] frontier, Arc[] skipping, double probability)
    {
        Arc[] direct = Weighted([.. frontier, .. skipping], Math.Log(1 - probability));
        return [.. direct, AddNode(PhoneSet.Silence, -1, Weighted([.. frontier, .. skipping], Math.Log(probability)))];
    }

    // A pause, a passage of anything and another pause, each of which is optional. Leaps over 1, 2, 3, 4, 8, 16, ... words land
    // in the first pause, so that any number can be left out in a few frames and the graph stays small.
    private Arc[] AddGarbageAndSkips(Arc[] frontier, double pauseProbability)
    {
        Arc[] leaps =
        [
            .. from words in Enumerable.Range(1, skipSources.Count)
               where words <= 4 || int.IsPow2(words)
               from arc in Weighted(skipSources[^words], SkipWordsLogProbability - Math.Min(words, 4))
               select arc,
        ];
        Arc first = AddNode(PhoneSet.Silence, -1, [.. Weighted(frontier, Math.Log(pauseProbability)), .. leaps]);
        Arc passage = AddNode(
            PhoneSet.Filler, -1, Weighted([.. Weighted(frontier, NoPauseLogProbability), first], GarbageLogProbability));
        Arc second = AddNode(PhoneSet.Silence, -1, [passage]);
        skipSources.Add([.. frontier, first]);
        return [.. Weighted(frontier, Math.Log(1 - pauseProbability)), first, .. Weighted([passage], NoPauseLogProbability), second];
    }

    private Arc AddPronunciation(PhoneSequence variant, int word, Arc[] before)
    {
        Arc[] arcs = Weighted(before, variant.LogProbability);
        foreach (int phone in variant.Phones)
        {
            arcs = [AddNode(phone, word, arcs)];
        }

        return arcs[0];
    }
}
