namespace Sonant.Corpora;

/// <summary>
/// A recording that is divided into several utterances, by the intervals of a TextGrid or by its channels. The results of those
/// utterances are joined into one for the whole recording.
/// </summary>
/// <param name="Id">The id that an utterance of the whole recording would have.</param>
/// <param name="RelativePath">The relative path that an utterance of the whole recording would have.</param>
/// <param name="Speakers">The names of the recording's tiers or channels.</param>
internal sealed record RecordingSession(string Id, string RelativePath, IReadOnlyList<string> Speakers);
