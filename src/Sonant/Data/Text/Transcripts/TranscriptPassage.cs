namespace Sonant.Text;

/// <summary>A piece of a transcript that one speaker says, such as a turn or a subtitle's cue.</summary>
/// <param name="Speaker">The speaker's name, or null if the transcript names none.</param>
/// <param name="Text">What is said, with the punctuation and spacing that were typed, and without any markup.</param>
internal sealed record TranscriptPassage(string? Speaker, string Text)
{
    /// <summary>When the transcript says that the passage starts, in seconds into the utterance. It may be seconds off.</summary>
    public double? Start { get; init; }

    /// <summary>When the transcript says that the passage ends. A time stamp gives only a <see cref="Start"/>.</summary>
    public double? End { get; init; }
}
