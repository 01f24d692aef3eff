using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Lattices;

namespace Sonant.LargeMargin;

/// <summary>
/// A node of a triphone lattice: a phone boundary at a frame, with the phones on its two sides. The phones are part of the node
/// so that arcs join only where their contexts match.
/// </summary>
internal readonly record struct PhoneJunction(int Frame, int LeftPhone, int RightPhone)
{
    /// <summary>Orders junctions by frame, and then by their phones.</summary>
    public long SortKey => ((long)Frame << 32) + (LeftPhone << 16) + RightPhone;

    /// <summary>Returns the junction between two phones, merged with the junctions that are equivalent to it.</summary>
    public static PhoneJunction At(ContextTree tree, int frame, int left, int right)
    {
        // All paths start at one node.
        if (frame == 0)
        {
            return default;
        }

        // A context-independent phone has the same states after any phone, so its left context is dropped.
        return new PhoneJunction(frame, tree.DependsOnContext(right) ? left : PhoneSet.Silence, right);
    }
}

/// <summary>
/// An arc of a triphone lattice: a word or a single phone, with the times of its states. An arc may follow any arc that ends at
/// its own <paramref name="From"/>, so the arcs of an alignment and those of a decoder's lattice join into one lattice.
/// </summary>
internal readonly record struct LatticeArc(PhoneJunction From, TimedPhone[] Phones, PhoneJunction To)
{
    /// <summary>Compares arcs by their junctions and phones, but not by the times between those.</summary>
    public static IEqualityComparer<LatticeArc> IgnoringTimes { get; } = EqualityComparer<LatticeArc>.Create(
        (left, right) => (left.From, left.To) == (right.From, right.To) && left.Pronunciation == right.Pronunciation,
        arc => HashCode.Combine(arc.From, arc.To, arc.Phones.Length, arc.Phones[arc.Phones.Length / 2].Phone));

    /// <summary>The phones' numbers as the characters of a string, which compares by value.</summary>
    public string Pronunciation => string.Create(Phones.Length, Phones, (characters, phones) =>
    {
        for (int i = 0; i < phones.Length; i++)
        {
            characters[i] = (char)phones[i].Phone;
        }
    });

    /// <summary>Converts an alignment to a chain of arcs. Silence is the context beyond both ends.</summary>
    /// <param name="alignment">The alignment.</param>
    /// <param name="tree">Gives its tied states.</param>
    /// <param name="joinsWords">True for an arc for each word, and false for an arc for each phone.</param>
    public static LatticeArc[] ArcsOf(Alignment alignment, ContextTree tree, bool joinsWords)
    {
        AlignedPhone[] aligned = alignment.Phones;
        int PhoneAt(int index) => index >= 0 && index < aligned.Length ? aligned[index].Phone : PhoneSet.Silence;

        TimedPhone TimedPhoneOf(TimedState[] states, int index)
        {
            // A TimedPhone always has three states. A phone with fewer is padded with states of no frames.
            TimedState padding = states[^1] with { Start = states[^1].End };
            TimedState StateAt(int position) => position < states.Length ? states[position] : padding;
            return new TimedPhone(PhoneAt(index), StateAt(0), StateAt(1), StateAt(2));
        }

        TimedPhone[] phones = [.. alignment.StateSegments(tree).Chunk(tree.StatesPerPhone).Select(TimedPhoneOf)];
        List<LatticeArc> arcs = [];
        int first = 0;
        for (int end = 1; end <= phones.Length; end++)
        {
            int word = aligned[first].Word;
            bool wordGoesOn = joinsWords && word >= 0 && end < phones.Length && aligned[end].Word == word;
            if (!wordGoesOn)
            {
                arcs.Add(InContext(tree, PhoneAt(first - 1), phones[first..end], PhoneAt(end)));
                first = end;
            }
        }

        return [.. arcs];
    }

    /// <summary>
    /// Converts the links of a decoder's lattice to arcs. Each node of that lattice must have a single phone before it and a
    /// single phone after it.
    /// </summary>
    public static IEnumerable<LatticeArc> ArcsOf(DecodedLattice lattice, ContextTree tree)
    {
        TimedPhone[] PhonesOf(LatticeLink link) => lattice.Words[link.TracebackIndex].Phones;

        LatticeLink[] wordLinks = [.. lattice.Graph.Links.Where(link => link.TracebackIndex >= 0)];
        var phoneBeforeNode = new int[lattice.Graph.Times.Length];
        var phoneAfterNode = new int[lattice.Graph.Times.Length];
        foreach (LatticeLink link in wordLinks)
        {
            phoneBeforeNode[link.To] = PhonesOf(link)[^1].Phone;
            phoneAfterNode[link.From] = PhonesOf(link)[0].Phone;
        }

        return wordLinks.Select(link => InContext(tree, phoneBeforeNode[link.From], PhonesOf(link), phoneAfterNode[link.To]));
    }

    private static LatticeArc InContext(ContextTree tree, int left, TimedPhone[] phones, int right) => new(
        From: PhoneJunction.At(tree, phones[0].Start, left, phones[0].Phone),
        phones,
        To: PhoneJunction.At(tree, phones[^1].End, phones[^1].Phone, right));
}
