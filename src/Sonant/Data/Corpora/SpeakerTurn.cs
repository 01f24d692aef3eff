namespace Sonant.Corpora;

/// <summary>A recording whose utterances are a TextGrid's intervals or its channels. They get one result together.</summary>
/// <param name="Id">As an utterance of the whole recording would have.</param>
/// <param name="RelativePath">Likewise.</param>
/// <param name="Speakers">The names of its tiers or channels.</param>
internal sealed record RecordingSession(string Id, string RelativePath, IReadOnlyList<string> Speakers);

/// <summary>An utterance's part in a <see cref="Corpora.RecordingSession"/>. The speaker is an index of the session's.</summary>
internal sealed record SpeakerTurn(RecordingSession Session, int SpeakerIndex);
