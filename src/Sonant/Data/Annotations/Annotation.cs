namespace Sonant.Annotations;

/// <summary>The labels of one utterance, such as a result of recognition or alignment, or a reference.</summary>
/// <param name="Id">The utterance's id.</param>
/// <param name="Duration">The utterance's length in seconds.</param>
/// <param name="Tiers">The tiers, coarsest first: words before phones.</param>
public sealed record Annotation(string Id, double Duration, IReadOnlyList<Tier> Tiers)
{
    /// <summary>The speaker's name, or null if it is not known.</summary>
    public string? Speaker { get; init; }

    /// <summary>
    /// The utterance's path within its corpus, with forward slashes and no extension, such as <c>anna/story-1</c>.
    /// Formats that write a file for each utterance use it to mirror the corpus; when it is null they use <see cref="Id"/>.
    /// </summary>
    public string? RelativePath { get; init; }

    /// <summary>The path of the recording that a result was made from, for formats that link to it. Null if not known.</summary>
    internal string? RecordingPath { get; init; }

    /// <summary>The recording and channel that CTM names in place of <see cref="Id"/> and channel 1, or null.</summary>
    internal RecordingChannel? Channel { get; init; }

    /// <summary>The file of the transcript that was aligned. Null for any other annotation.</summary>
    internal string? TranscriptPath { get; init; }

    /// <summary>The text that was aligned, as typed, with the tiers' names for its speakers. Otherwise empty.</summary>
    internal IReadOnlyList<Cue> TranscriptPassages { get; init; } = [];

    /// <summary>The subtitles that were aligned. Null if the transcript was of another kind.</summary>
    internal SourceSubtitles? TranscriptSubtitles { get; init; }

    /// <summary>The cues of a transcript in the order of its file, if its times are only hints. Otherwise empty.</summary>
    internal IReadOnlyList<Cue> Cues { get; init; } = [];

    /// <summary>The tier called <paramref name="name"/> in any letter case, or null.</summary>
    public Tier? FindTier(string name) =>
        Tiers.FirstOrDefault(tier => string.Equals(tier.Name, name, StringComparison.OrdinalIgnoreCase));
}
