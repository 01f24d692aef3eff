namespace Sonant.Text;

/// <summary>How text for a language model is read.</summary>
public sealed record SentenceOptions
{
    /// <summary>The first field of each line is an utterance's id, and no word.</summary>
    public bool HasIds { get; init; }

    /// <summary>Leaves the words in their letter case. Otherwise they are put in lower case.</summary>
    public bool KeepCase { get; init; }
}
