namespace Sonant.Text;

/// <summary>One pronunciation variant of a word. Two variants are equal when their phones and probabilities are.</summary>
/// <param name="Phones">The phones, in order.</param>
/// <param name="Probability">The variant's weight, above 0 and at most 1. A word's weights need not sum to 1.</param>
public sealed record Pronunciation(IReadOnlyList<string> Phones, double Probability = 1)
{
    /// <inheritdoc/>
    public bool Equals(Pronunciation? other) =>
        other is not null && Probability.Equals(other.Probability) && Phones.SequenceEqual(other.Phones);

    /// <inheritdoc/>
    public override int GetHashCode() => Phones.Aggregate(Probability.GetHashCode(), HashCode.Combine);

    /// <summary>The phones, separated by spaces.</summary>
    public override string ToString() => string.Join(' ', Phones);

    /// <summary>Keeps each phone sequence once, in order of first appearance, with its greatest probability.</summary>
    internal static Pronunciation[] MergeDuplicates(IEnumerable<Pronunciation> variants) =>
    [
        .. variants.GroupBy(variant => variant.ToString()).Select(copies => copies.MaxBy(copy => copy.Probability)!),
    ];
}
