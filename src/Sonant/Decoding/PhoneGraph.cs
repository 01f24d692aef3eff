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

    private readonly List<PhoneNode> nodes = [];

    public PhoneGraph(PhoneTranscript transcript)
    {
        bool addsSilence = transcript.FixedEnds is null;
        Arc[] frontier = [new Arc(Arc.Start, 0)];
        foreach ((int index, SpokenWord word) in transcript.Words.Index())
        {
            Arc[] before = addsSilence ? WithSilence(frontier, index == 0 ? EdgeSilenceProbability : PauseProbability) : frontier;
            frontier = [.. word.Variants.Select(variant => AddChain(variant, index, before))];
        }

        End = new PhoneNode(PhoneSet.Silence, -1, addsSilence ? WithSilence(frontier, EdgeSilenceProbability) : frontier);
    }

    public IReadOnlyList<PhoneNode> Nodes => nodes;

    /// <summary>The end of the utterance, which takes no frames and to its neighbours is a pause.</summary>
    public PhoneNode End { get; }

    private static Arc[] Weighted(Arc[] arcs, double logProbability) =>
        Array.ConvertAll(arcs, arc => arc with { Weight = arc.Weight + (Scale * (float)logProbability) });

    private Arc Add(int phone, int word, Arc[] arcs)
    {
        nodes.Add(new PhoneNode(phone, word, arcs));
        return new Arc(nodes.Count - 1, 0);
    }

    private Arc[] WithSilence(Arc[] frontier, double probability) =>
        [.. Weighted(frontier, Math.Log(1 - probability)), Add(PhoneSet.Silence, -1, Weighted(frontier, Math.Log(probability)))];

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
