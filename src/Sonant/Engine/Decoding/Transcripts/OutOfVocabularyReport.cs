namespace Sonant.Decoding;

/// <summary>What some transcripts have that the lexicon or the model does not. A word is listed each time it occurs.</summary>
internal sealed class OutOfVocabularyReport
{
    /// <summary>The words that the filler stands in for.</summary>
    public List<string> UnknownWords { get; } = [];

    /// <summary>The words that were pronounced from their spelling, although there is a lexicon.</summary>
    public List<string> GuessedWords { get; } = [];

    public SortedSet<string> MissingPhones { get; } = new(StringComparer.Ordinal);

    public void Add(OutOfVocabularyReport other)
    {
        UnknownWords.AddRange(other.UnknownWords);
        GuessedWords.AddRange(other.GuessedWords);
        MissingPhones.UnionWith(other.MissingPhones);
    }
}
