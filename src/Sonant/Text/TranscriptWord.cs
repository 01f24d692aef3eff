namespace Sonant.Text;

/// <summary>A word of a transcript.</summary>
/// <param name="Text">The word as written, without the punctuation around it.</param>
/// <param name="Pronunciations">Empty when the lexicon lacks the word.</param>
internal readonly record struct TranscriptWord(string Text, IReadOnlyList<Pronunciation> Pronunciations);
