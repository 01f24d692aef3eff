namespace Sonant.Lattices;

/// <summary>A word between two nodes of a <see cref="Lattice"/>. Scores are natural logarithms.</summary>
/// <param name="From">The node where it starts.</param>
/// <param name="To">The node where it ends, which has a higher number.</param>
/// <param name="Word">The word or phone; null for a pause or the end of the sentence.</param>
/// <param name="Acoustic">The log-likelihood of its frames.</param>
/// <param name="Language">Its log probability under the language model, not weighted.</param>
public readonly record struct LatticeLink(int From, int To, string? Word, double Acoustic, double Language)
{
    /// <summary>The score of the pronunciation or the pause, already weighted.</summary>
    public double Pronunciation { get; init; }

    /// <summary>For the search that made the link: where it keeps the link's phones.</summary>
    internal int TracebackIndex { get; init; }
}
