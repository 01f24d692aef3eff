namespace Sonant.Decoding;

/// <summary>
/// The words of some transcripts that the lexicon lacks, and the phones that the model lacks. A word is listed each time it
/// occurs.
/// </summary>
internal sealed class OutOfVocabularyReport
{
    /// <summary>The words that have no pronunciation, and that the filler stands in for.</summary>
    public List<string> UnknownWords { get; } = [];

    /// <summary>The words that were pronounced from their spelling, although there is a lexicon.</summary>
    public List<string> GuessedWords { get; } = [];

    /// <summary>The phones that the model lacks, and that the filler stands in for.</summary>
    public SortedSet<string> MissingPhones { get; } = new(StringComparer.Ordinal);

    public void Add(OutOfVocabularyReport other)
    {
        UnknownWords.AddRange(other.UnknownWords);
        GuessedWords.AddRange(other.GuessedWords);
        MissingPhones.UnionWith(other.MissingPhones);
    }
}
