namespace Sonant.Corpora;

/// <summary>An imported utterance, whose id, speaker and relative path may still clash with another's.</summary>
/// <param name="Utterance">The utterance, named as its own layout names it.</param>
/// <param name="Folder">The folder that holds or lists the utterance's audio.</param>
/// <param name="SpeakerScope">
/// The full path of the folder within which the speaker's name means one person. Null if the speaker is not known, so that the
/// utterance counts as a speaker of its own.
/// </param>
internal sealed record ImportedUtterance(Utterance Utterance, CorpusFolder Folder, string? SpeakerScope)
{
    /// <summary>The <see cref="CorpusLayout.Name"/> of the folder's layout, which the loader fills in.</summary>
    public string LayoutName { get; init; } = "";

    /// <summary>Set when the utterance is a whole recording that is to be divided into turns.</summary>
    public SessionImporter? SessionImporter { get; init; }
}
