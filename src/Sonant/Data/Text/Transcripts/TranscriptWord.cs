namespace Sonant.Text;

/// <summary>A word of a transcript.</summary>
/// <param name="Text">The word as written, without the punctuation around it.</param>
/// <param name="Pronunciations">Empty when the lexicon lacks the word and none could be guessed.</param>
internal readonly record struct TranscriptWord(string Text, IReadOnlyList<Pronunciation> Pronunciations)
{
    /// <summary>True when the pronunciations come from the spelling.</summary>
    public bool IsGuessed { get; init; }

    /// <summary>Whose turn it is in, if the transcript says.</summary>
    public string? Speaker { get; init; }
}
