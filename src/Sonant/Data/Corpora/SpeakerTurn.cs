namespace Sonant.Corpora;

/// <summary>Marks an utterance as one speaker's turn in a longer recording.</summary>
/// <param name="Session">The recording that the turn is part of.</param>
/// <param name="SpeakerIndex">The speaker, as an index into <see cref="RecordingSession.Speakers"/>.</param>
internal sealed record SpeakerTurn(RecordingSession Session, int SpeakerIndex);
