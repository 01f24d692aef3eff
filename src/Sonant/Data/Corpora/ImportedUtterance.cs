namespace Sonant.Corpora;

/// <summary>An imported utterance, whose id, speaker and relative path may still clash with another's.</summary>
/// <param name="Utterance">The utterance, named as its own layout names it.</param>
/// <param name="Folder">The folder that holds its audio or lists it.</param>
/// <param name="SpeakerScope">The folder within which its speaker's name means one person; null if it is its own speaker.</param>
/// <param name="LayoutName">The layout's name, for people.</param>
internal sealed record ImportedUtterance(Utterance Utterance, CorpusFolder Folder, string? SpeakerScope, string LayoutName)
{
    /// <summary>Set when the utterance is a whole recording that is to be divided into turns.</summary>
    public SessionImporter? SessionImporter { get; init; }
}
