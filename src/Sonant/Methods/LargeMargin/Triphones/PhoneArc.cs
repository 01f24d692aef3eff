using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Lattices;

namespace Sonant.LargeMargin;

/// <summary>Where phones meet: a frame, and the phones on either side.</summary>
internal readonly record struct PhoneJunction(int Frame, int LeftPhone, int RightPhone)
{
    public long SortKey => ((long)Frame << 32) + (LeftPhone << 16) + RightPhone;

    /// <summary>A phone without context is the same after any other, and all paths start at one place.</summary>
    public static PhoneJunction At(ContextTree tree, int frame, int left, int right) =>
        frame == 0 ? default : new(frame, tree.DependsOnContext(right) ? left : PhoneSet.Silence, right);
}

/// <summary>
/// A phone with its states' times. One may follow another when it is from where that one goes to, so phones from different
/// sources join into one lattice.
/// </summary>
internal readonly record struct PhoneArc(PhoneJunction From, TimedPhone Phone, PhoneJunction To)
{
    public static PhoneArc[] ArcsOf(Alignment alignment, ContextTree tree)
    {
        int PhoneAt(int index) =>
            index >= 0 && index < alignment.Phones.Length ? alignment.Phones[index].Phone : PhoneSet.Silence;
        PhoneArc Timed(TimedState[] visits, int index)
        {
            TimedState At(int position) =>
                position < visits.Length ? visits[position] : visits[^1] with { Start = visits[^1].End };
            return InContext(tree, PhoneAt(index - 1), new TimedPhone(PhoneAt(index), At(0), At(1), At(2)), PhoneAt(index + 1));
        }

        return [.. alignment.StateSegments(tree).Chunk(tree.StatesPerPhone).Select(Timed)];
    }

    /// <summary>The links of a search's lattice of phones, whose nodes are junctions.</summary>
    public static IEnumerable<PhoneArc> ArcsOf(DecodedLattice lattice, ContextTree tree)
    {
        (LatticeLink Link, TimedPhone Phone)[] links =
            [.. lattice.Graph.Links.Where(link => link.TracebackIndex >= 0).Select(link => (link, lattice.Words[link.TracebackIndex].Phones[0]))];
        int[] before = new int[lattice.Graph.Times.Length], after = new int[before.Length];
        foreach ((LatticeLink link, TimedPhone phone) in links)
        {
            before[link.To] = after[link.From] = phone.Phone;
        }

        return links.Select(each => InContext(tree, before[each.Link.From], each.Phone, after[each.Link.To]));
    }

    private static PhoneArc InContext(ContextTree tree, int left, TimedPhone phone, int right) =>
        new(PhoneJunction.At(tree, phone.Start, left, phone.Phone), phone, PhoneJunction.At(tree, phone.End, phone.Phone, right));
}
