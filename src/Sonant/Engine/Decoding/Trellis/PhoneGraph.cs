using System.Runtime.InteropServices;
using Sonant.Hmm;

namespace Sonant.Decoding;

/// <summary>An incoming arc of a node of a <see cref="PhoneGraph"/>, or of a state of a <see cref="StateGraph"/>.</summary>
/// <param name="From">The source: an earlier node or state, or <see cref="Start"/>.</param>
/// <param name="Weight">The natural-log score that the arc adds to a path.</param>
internal readonly record struct Arc(int From, float Weight)
{
    /// <summary>The source that stands for the start of the utterance.</summary>
    public const int Start = -1;
}

/// <summary>
/// A phone of a transcript. <paramref name="Word"/> is its word's index, or -1 for optional silence or garbage.
/// </summary>
internal sealed record PhoneNode(int Phone, int Word, Arc[] IncomingArcs)
{
    /// <summary>The <see cref="Neighbour"/> that this phone is to an adjacent one.</summary>
    public int AsNeighbourOf(PhoneNode other) => Neighbour.Of(Phone, inOtherWord: Word != other.Word);
}

/// <summary>Every phone sequence that a transcript allows, as an acyclic graph in topological order.</summary>
/// <remarks>
/// The graph is built from left to right, and has no epsilon nodes. A set of arcs with no target yet stands for the paths that
/// have reached a place, and each node that may come next takes a copy of the set as its incoming arcs. A word's pronunciations
/// are parallel chains of nodes. A word boundary has an optional silence; where other speech may come it also has optional
/// garbage, and after an uncertain word, arcs that skip words.
/// </remarks>
internal sealed class PhoneGraph
{
    /// <summary>
    /// Multiplies the log probabilities of the graph. Frames are not independent, so acoustic scores overstate their evidence,
    /// and the transcript's own probabilities are scaled up to match.
    /// </summary>
    public const float TransitionScale = 5;

    /// <summary>The probability of silence between two words.</summary>
    public const double PauseProbability = 0.2;

    /// <summary>The probability of silence before the first word, and after the last.</summary>
    public const double EdgeSilenceProbability = 0.8;

    private const int NoWord = -1;

    // These apply when the transcript allows skips. A word that is badly said must not pass for a skipped one, and the longer
    // it is, the worse it can fit.
    private const double EarlyStopLogProbability = -30;
    private const double SkipWordLogProbability = -5;
    private const double SkipLogProbabilityPerPhone = -2;

    // These apply beside uncertain words. A passage that is not in the text seldom begins or ends without a pause.
    private const double GarbageLogProbability = -12;
    private const double NoPauseLogProbability = -8;
    private const double SkipUncertainLogProbability = -10;

    // One arc can skip any number of uncertain words up to this, each of which costs 1 more. Longer skips are powers of two.
    private const int MaxShortSkip = 4;

    private readonly List<PhoneNode> nodes = [];

    // The arcs from which words can be skipped, for each boundary so far in the current run of uncertain words.
    private readonly List<Arc[]> skipSources = [];

    public PhoneGraph(PhoneTranscript transcript)
    {
        // The paths that have just said the previous word, those that have skipped it, and those that have stopped for good.
        Arc[] wordEnds = [new Arc(Arc.Start, 0)];
        Arc[] skips = [];
        List<Arc> earlyStops = [];
        foreach ((int index, PronouncedWord word) in transcript.Words.Index())
        {
            Arc[] wordStarts = AddWordBoundary(transcript, index, wordEnds, skips);
            if (transcript.AllowsSkips)
            {
                // A skip leaves the previous word or the silence, but never continues another skip. Within speech one word can
                // thus be skipped at a time, and in a pause any number, which keeps the graph linear in size.
                skips = Weighted([.. wordStarts[..wordEnds.Length], wordStarts[^1]], SkipLogProbability(word));
                earlyStops.AddRange(Weighted(wordStarts, EarlyStopLogProbability));
            }

            wordEnds = new Arc[word.Pronunciations.Length];
            for (int i = 0; i < wordEnds.Length; i++)
            {
                wordEnds[i] = AddPronunciation(word.Pronunciations[i], index, wordStarts);
            }
        }

        Arc[] finalArcs = AddWordBoundary(transcript, transcript.Words.Length, wordEnds, skips);
        End = new PhoneNode(PhoneSet.Silence, NoWord, [.. finalArcs, .. earlyStops]);
    }

    public ReadOnlySpan<PhoneNode> Nodes => CollectionsMarshal.AsSpan(nodes);

    /// <summary>The end of the utterance, which takes no frames and is a pause as the context of its neighbours.</summary>
    public PhoneNode End { get; }

    private static double SkipLogProbability(PronouncedWord word) =>
        SkipWordLogProbability + (SkipLogProbabilityPerPhone * word.Pronunciations.Min(variant => variant.Phones.Length));

    // Returns copies of the arcs, with the scaled log probability added to their weights.
    private static Arc[] Weighted(ReadOnlySpan<Arc> arcs, double logProbability)
    {
        Arc[] weighted = arcs.ToArray();
        foreach (ref Arc arc in weighted.AsSpan())
        {
            arc = arc with { Weight = arc.Weight + (TransitionScale * (float)logProbability) };
        }

        return weighted;
    }

    // Returns an arc out of the new node.
    private Arc AddNode(int phone, int word, Arc[] incomingArcs)
    {
        nodes.Add(new PhoneNode(phone, word, incomingArcs));
        return new Arc(nodes.Count - 1, 0);
    }

    // Adds what may come before the word `nextWord`, or after the last word, and returns the arcs out of it. Those that come
    // straight from `wordEnds` are first, and one from a silence, if there is any, is last.
    private Arc[] AddWordBoundary(PhoneTranscript transcript, int nextWord, Arc[] wordEnds, Arc[] skips)
    {
        PronouncedWord[] words = transcript.Words;
        bool followsUncertain = nextWord > 0 && words[nextWord - 1].IsUncertain;
        bool precedesUncertain = nextWord < words.Length && words[nextWord].IsUncertain;
        double pauseProbability = nextWord == 0 || nextWord == words.Length ? EdgeSilenceProbability : PauseProbability;
        if (!followsUncertain)
        {
            skipSources.Clear();
        }

        if (followsUncertain || precedesUncertain || transcript.HasTimePriors)
        {
            return AddGarbageAndSkips(wordEnds, pauseProbability);
        }

        bool hasFixedTimes = transcript.FixedEndFrames is not null;
        return hasFixedTimes ? wordEnds : AddOptionalSilence([.. wordEnds, .. skips], pauseProbability);
    }

    private Arc[] AddOptionalSilence(Arc[] incomingArcs, double pauseProbability)
    {
        Arc silence = AddNode(PhoneSet.Silence, NoWord, Weighted(incomingArcs, Math.Log(pauseProbability)));
        return [.. Weighted(incomingArcs, Math.Log(1 - pauseProbability)), silence];
    }

    // Adds a pause, garbage and another pause, each of which is optional. Skips over 1, 2, 3, 4, 8, 16, ... words lead into the
    // first pause, so that any number of words can be left out in a few frames and the graph stays small.
    private Arc[] AddGarbageAndSkips(Arc[] wordEnds, double pauseProbability)
    {
        List<Arc> skips = [];
        for (int skipped = 1; skipped <= skipSources.Count; skipped++)
        {
            if (skipped <= MaxShortSkip || int.IsPow2(skipped))
            {
                skips.AddRange(Weighted(skipSources[^skipped], SkipUncertainLogProbability - Math.Min(skipped, MaxShortSkip)));
            }
        }

        Arc pauseBefore = AddNode(PhoneSet.Silence, NoWord, [.. Weighted(wordEnds, Math.Log(pauseProbability)), .. skips]);
        Arc[] intoGarbage = [.. Weighted(wordEnds, NoPauseLogProbability), pauseBefore];
        Arc garbage = AddNode(PhoneSet.Filler, NoWord, Weighted(intoGarbage, GarbageLogProbability));
        Arc pauseAfter = AddNode(PhoneSet.Silence, NoWord, [garbage]);
        skipSources.Add([.. wordEnds, pauseBefore]);
        return
        [
            .. Weighted(wordEnds, Math.Log(1 - pauseProbability)),
            pauseBefore,
            .. Weighted([garbage], NoPauseLogProbability),
            pauseAfter,
        ];
    }

    // Adds a chain of phones, and returns the arc out of the last.
    private Arc AddPronunciation(PhoneSequence variant, int word, Arc[] wordStarts)
    {
        Arc[] arcs = Weighted(wordStarts, variant.LogProbability);
        foreach (int phone in variant.Phones)
        {
            arcs = [AddNode(phone, word, arcs)];
        }

        return arcs[0];
    }
}
