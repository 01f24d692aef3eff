namespace Sonant.Assessment;

/// <summary>The outcome of assessing one word.</summary>
public enum WordVerdict
{
    /// <summary>The word's score reaches the threshold.</summary>
    Accepted,

    /// <summary>
    /// The word was attempted but not accepted: it scores below the threshold, was said as a distractor, or is part of a
    /// recording of another text.
    /// </summary>
    Rejected,

    /// <summary>The word was not found in the recording. It has a score of 0 and no duration.</summary>
    Skipped,

    /// <summary>The word has no score, because the lexicon lacks it or the model lacks one of its phones.</summary>
    Unknown,
}

/// <summary>The assessment of one word of the text.</summary>
/// <param name="Word">The word as it is written in the text.</param>
/// <param name="Start">The start time, in seconds from the start of the utterance.</param>
/// <param name="End">The end time, in seconds from the start of the utterance.</param>
/// <param name="Score">The score from 0 to 10, or null for an unknown word.</param>
/// <param name="Verdict">Whether the word was accepted, rejected, skipped or unknown.</param>
/// <param name="Phones">The phones of the pronunciation that fits best. An unknown word has none.</param>
public sealed record AssessedWord(
    string Word, double Start, double End, double? Score, WordVerdict Verdict, IReadOnlyList<AssessedPhone> Phones)
{
    /// <summary>
    /// The space-separated phones of the distractor (a known mispronunciation) that was said instead of the word, or null.
    /// </summary>
    public string? Mispronunciation { get; init; }

    /// <summary>The word's number in the table of expected words, or else its position in the text, counted from 0.</summary>
    public int Index { get; init; }
}
