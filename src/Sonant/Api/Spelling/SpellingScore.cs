namespace Sonant;

/// <summary>How well a <see cref="SpellingModel"/> pronounces the words of a reference lexicon.</summary>
/// <param name="Words">The number of words that were tested.</param>
/// <param name="WordErrorRate">The percentage of words whose likeliest guess is none of their reference pronunciations.</param>
/// <param name="PhoneErrorRate">
/// The total edit distance from each word's guess to its nearest reference pronunciation, as a percentage of the number of phones
/// in those pronunciations.
/// </param>
public sealed record SpellingScore(int Words, double WordErrorRate, double PhoneErrorRate);
