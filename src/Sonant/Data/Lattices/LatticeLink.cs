namespace Sonant.Lattices;

/// <summary>An arc between two nodes of a <see cref="Lattice"/>. Scores are natural logarithms.</summary>
/// <param name="From">The node that the link leaves.</param>
/// <param name="To">The node that the link enters, which has a higher number.</param>
/// <param name="Word">The word or phone; null for a pause or the end of the sentence.</param>
/// <param name="Acoustic">The log-likelihood of the link's frames.</param>
/// <param name="Language">The word's log probability under the language model, not weighted.</param>
public readonly record struct LatticeLink(int From, int To, string? Word, double Acoustic, double Language)
{
    /// <summary>The score of the pronunciation or the pause, already weighted.</summary>
    public double Pronunciation { get; init; }

    /// <summary>
    /// The index under which the decoder that made the link keeps its phone alignment; -1 on the link that ends the sentence.
    /// </summary>
    internal int TracebackIndex { get; init; }
}
