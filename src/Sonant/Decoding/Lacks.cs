namespace Sonant.Decoding;

/// <summary>What some transcripts have that the lexicon or the model does not. A word is listed each time it occurs.</summary>
internal sealed class Lacks
{
    /// <summary>The words that the filler stands in for.</summary>
    public List<string> Unknown { get; } = [];

    /// <summary>The words that were pronounced from their spelling, although there is a lexicon.</summary>
    public List<string> Guessed { get; } = [];

    public SortedSet<string> Phones { get; } = new(StringComparer.Ordinal);

    public void Add(Lacks more)
    {
        Unknown.AddRange(more.Unknown);
        Guessed.AddRange(more.Guessed);
        Phones.UnionWith(more.Phones);
    }
}
