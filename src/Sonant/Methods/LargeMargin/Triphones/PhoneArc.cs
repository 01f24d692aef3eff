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
/// An arc of a triphone lattice: one phone, with the times of its states. An arc may follow any arc that ends at its own
/// <paramref name="From"/>, so the arcs of an alignment and those of a decoder's lattice join into one lattice.
/// </summary>
internal readonly record struct PhoneArc(PhoneJunction From, TimedPhone Phone, PhoneJunction To)
{
    /// <summary>Converts an alignment to a chain of arcs. Silence is the context beyond both ends.</summary>
    public static PhoneArc[] ArcsOf(Alignment alignment, ContextTree tree)
    {
        int PhoneAt(int index) =>
            index >= 0 && index < alignment.Phones.Length ? alignment.Phones[index].Phone : PhoneSet.Silence;

        PhoneArc ArcOf(TimedState[] states, int index)
        {
            // A TimedPhone always has three states. A phone with fewer is padded with states of no frames.
            TimedState padding = states[^1] with { Start = states[^1].End };
            TimedState StateAt(int position) => position < states.Length ? states[position] : padding;
            var phone = new TimedPhone(PhoneAt(index), StateAt(0), StateAt(1), StateAt(2));
            return InContext(tree, PhoneAt(index - 1), phone, PhoneAt(index + 1));
        }

        return [.. alignment.StateSegments(tree).Chunk(tree.StatesPerPhone).Select(ArcOf)];
    }

    /// <summary>
    /// Converts the links of a decoder's phone lattice to arcs. Each node of that lattice must have a single phone before it and
    /// a single phone after it.
    /// </summary>
    public static IEnumerable<PhoneArc> ArcsOf(DecodedLattice lattice, ContextTree tree)
    {
        TimedPhone PhoneOf(LatticeLink link) => lattice.Words[link.TracebackIndex].Phones[0];

        LatticeLink[] phoneLinks = [.. lattice.Graph.Links.Where(link => link.TracebackIndex >= 0)];
        var phoneBeforeNode = new int[lattice.Graph.Times.Length];
        var phoneAfterNode = new int[lattice.Graph.Times.Length];
        foreach (LatticeLink link in phoneLinks)
        {
            int phone = PhoneOf(link).Phone;
            phoneBeforeNode[link.To] = phone;
            phoneAfterNode[link.From] = phone;
        }

        return phoneLinks.Select(link => InContext(tree, phoneBeforeNode[link.From], PhoneOf(link), phoneAfterNode[link.To]));
    }

    private static PhoneArc InContext(ContextTree tree, int left, TimedPhone phone, int right) => new(
        From: PhoneJunction.At(tree, phone.Start, left, phone.Phone),
        phone,
        To: PhoneJunction.At(tree, phone.End, phone.Phone, right));
}
