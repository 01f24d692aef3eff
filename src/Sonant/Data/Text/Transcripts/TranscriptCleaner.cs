namespace Sonant.Text;

/// <summary>Separates what is said in a typed transcript from the markup around it.</summary>
internal static class TranscriptCleaner
{
    /// <summary>Returns the spoken passages of a transcript, in the order in which they were typed.</summary>
    public static IReadOnlyList<TranscriptPassage> PassagesOf(string transcript) =>
        [.. SpeakerTurnParser.Parse(transcript).Select(turn => new TranscriptPassage(turn.Speaker, turn.Text))];
}
