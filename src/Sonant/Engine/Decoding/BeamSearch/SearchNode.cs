namespace Sonant.Decoding;

/// <summary>
/// The part of a node of a <see cref="SearchNetwork"/> that the search uses at every frame. A node is either the HMM of a phone,
/// or a junction between words, which takes no frames.
/// </summary>
internal struct SearchNode
{
    /// <summary>The <see cref="Hmm"/> of a junction.</summary>
    public const int NoHmm = -1;

    /// <summary>The <see cref="Slot"/> of a node that holds no token.</summary>
    public const int Inactive = -1;

    /// <summary>The <see cref="LinkCount"/> of a node that no token has left yet, and whose links are not built.</summary>
    public const int Unexpanded = -1;

    /// <summary>The index of the node's HMM in <see cref="HmmTable.Hmms"/>.</summary>
    public int Hmm;

    /// <summary>Where the search keeps the node's tokens: an index among its active HMMs, or among its junction tokens.</summary>
    public int Slot;

    /// <summary>Where the node's outgoing links start in the network's array of links.</summary>
    public int FirstLink;

    public int LinkCount;

    /// <summary>True for the last phone of a word, and for a pause.</summary>
    public bool EndsWord;

    public readonly bool IsJunction => Hmm < 0;

    public readonly bool IsActive => Slot >= 0;

    public readonly bool IsExpanded => LinkCount >= 0;
}

/// <summary>An outgoing link of a <see cref="SearchNode"/>.</summary>
/// <param name="Target">The node that the link leads to.</param>
/// <param name="Weight">What the link adds to a path's score: the change in language-model score, look-ahead included.</param>
/// <param name="EntryState">
/// The target's first tied state, by which <see cref="AcousticLookAhead"/> is indexed. For a junction it is the number of tied
/// states.
/// </param>
internal readonly record struct SearchLink(int Target, float Weight, int EntryState) : IComparable<SearchLink>
{
    /// <summary>Orders links from the greatest weight to the least.</summary>
    public int CompareTo(SearchLink other) => other.Weight.CompareTo(Weight);
}
