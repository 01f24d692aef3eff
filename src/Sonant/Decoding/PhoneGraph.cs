using Sonant.Acoustics;

namespace Sonant.Decoding;

/// <summary>A way in to a node of a graph. <paramref name="From"/> is <see cref="Start"/> or an earlier node.</summary>
internal readonly record struct Arc(int From, float Weight)
{
    public const int Start = -1;
}

/// <summary>A phone of a transcript. <paramref name="Word"/> is -1 for optional silence.</summary>
internal sealed record PhoneNode(int Phone, int Word, Arc[] Arcs)
{
    /// <summary>The <see cref="Neighbour"/> that this is to an adjacent phone.</summary>
    public int SeenFrom(PhoneNode other) => Neighbour.Of(Phone, Word != other.Word);
}

/// <summary>Every phone sequence that a transcript allows, as an acyclic graph in topological order.</summary>
internal sealed class PhoneGraph
{
    // Frames are not independent, so acoustic scores overstate their evidence; the transcript's own probabilities are
    // scaled up to match.
    public const float Scale = 5;
    public const double PauseProbability = 0.2;
    public const double EdgeSilenceProbability = 0.8;

    private const double StopLogProbability = -30;

    private readonly List<PhoneNode> nodes = [];

    public PhoneGraph(PhoneTranscript transcript)
    {
        bool addsSilence = transcript.FixedEnds is null;
        (Arc[] frontier, Arc[] skipping, List<Arc> stops) = ([new Arc(Arc.Start, 0)], [], []);
        foreach ((int index, SpokenWord word) in transcript.Words.Index())
        {
            double pause = index == 0 ? EdgeSilenceProbability : PauseProbability;
            Arc[] before = addsSilence ? WithSilence(frontier, skipping, pause) : frontier;

            // Within speech one word can be skipped at a time, and in a pause any number. That keeps the graph linear in size.
            skipping = transcript.MaySkip ? Weighted([.. before[..frontier.Length], before[^1]], SkipLogProbability(word)) : [];
            stops.AddRange(transcript.MaySkip ? Weighted(before, StopLogProbability) : []);
            frontier = [.. word.Variants.Select(variant => AddChain(variant, index, before))];
        }

        Arc[] ends = addsSilence ? WithSilence(frontier, skipping, EdgeSilenceProbability) : frontier;
        End = new PhoneNode(PhoneSet.Silence, -1, [.. ends, .. stops]);
    }

    public IReadOnlyList<PhoneNode> Nodes => nodes;

    /// <summary>The end of the utterance, which takes no frames and to its neighbours is a pause.</summary>
    public PhoneNode End { get; }

    // A word that is badly said must not pass for a skipped one, and the longer it is, the worse it can fit.
    private static double SkipLogProbability(SpokenWord word) => -5 - (2 * word.Variants.Min(variant => variant.Phones.Length));

    private static Arc[] Weighted(Arc[] arcs, double logProbability) =>
        Array.ConvertAll(arcs, arc => arc with { Weight = arc.Weight + (Scale * (float)logProbability) });

    private Arc Add(int phone, int word, Arc[] arcs)
    {
        nodes.Add(new PhoneNode(phone, word, arcs));
        return new Arc(nodes.Count - 1, 0);
    }

    // The arcs of the frontier come first, and that of the silence last.
    private Arc[] WithSilence(Arc[] frontier, Arc[] skipping, double probability)
    {
        Arc[] direct = Weighted([.. frontier, .. skipping], Math.Log(1 - probability));
        return [.. direct, Add(PhoneSet.Silence, -1, Weighted([.. frontier, .. skipping], Math.Log(probability)))];
    }

    private Arc AddChain(PhoneString variant, int word, Arc[] before)
    {
        Arc[] arcs = Weighted(before, variant.LogProbability);
        foreach (int phone in variant.Phones)
        {
            arcs = [Add(phone, word, arcs)];
        }

        return arcs[0];
    }
}
