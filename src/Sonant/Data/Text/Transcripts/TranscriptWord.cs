namespace Sonant.Text;

/// <summary>A word of a transcript, with its pronunciations.</summary>
/// <param name="Text">The word as written, without the punctuation around it.</param>
/// <param name="Pronunciations">The variants; empty when the lexicon lacks the word and G2P predicted none.</param>
internal readonly record struct TranscriptWord(string Text, IReadOnlyList<Pronunciation> Pronunciations)
{
    /// <summary>True when G2P predicted the pronunciations from the spelling.</summary>
    public bool IsGuessed { get; init; }

    /// <summary>The index of the word's <see cref="TranscriptPassage"/>.</summary>
    public int PassageIndex { get; init; }
}
