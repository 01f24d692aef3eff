namespace Sonant.Annotations;

/// <summary>
/// What the times of a format mean when a file of it is one recording's transcript. Its reader then gives one annotation, whose
/// intervals are turns or cues, and whose tiers are named after the speakers.
/// </summary>
internal enum TranscriptTiming
{
    /// <summary>The format is not used for a recording's transcript.</summary>
    None,

    /// <summary>Each interval holds exactly its speech, and is aligned as an utterance of its own.</summary>
    Exact,

    /// <summary>The times may be seconds off. They guide the alignment of the whole recording.</summary>
    Hints,
}
