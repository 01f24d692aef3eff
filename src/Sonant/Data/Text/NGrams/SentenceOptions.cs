namespace Sonant.Text;

/// <summary>Options for reading a text with <see cref="SentenceFile"/>.</summary>
public sealed record SentenceOptions
{
    /// <summary>
    /// True if the first field of each line is an utterance id, as in Kaldi's <c>text</c>, and is to be skipped.
    /// </summary>
    public bool HasIds { get; init; }

    /// <summary>True to leave the words in their letter case. By default they are put in lower case.</summary>
    public bool KeepCase { get; init; }

    /// <summary>Characters that are letters, and so are kept at the edges of words.</summary>
    public string Letters { get; init; } = "";
}
