namespace Sonant.Assessment;

/// <summary>Whether a recording is an attempt to read its text at all.</summary>
public enum ReadingVerdict
{
    /// <summary>The recording is an attempt to read the text.</summary>
    Read,

    /// <summary>The recording is silent or holds only noise. Every word counts as skipped.</summary>
    NoSpeech,

    /// <summary>The speech is too unlike the text. No word is accepted.</summary>
    OtherText,
}

/// <summary>The assessment of how well one text was read aloud.</summary>
/// <param name="Id">The utterance's id.</param>
/// <param name="Duration">The length of the utterance, in seconds.</param>
/// <param name="Verdict">Whether the recording is an attempt to read the text.</param>
/// <param name="Words">Every word of the text, in order.</param>
/// <param name="IsCalibrated">
/// False if the model was not trained on ratings. The scores then rank phones and words, but are not on any rater's scale.
/// </param>
public sealed record UtteranceAssessment(
    string Id, double Duration, ReadingVerdict Verdict, IReadOnlyList<AssessedWord> Words, bool IsCalibrated)
{
    /// <inheritdoc cref="Annotations.Annotation.RelativePath"/>
    public string? RelativePath { get; init; }

    /// <summary>The mean score of the words that have one, from 0 to 10.</summary>
    public double Accuracy => Words.Average(word => word.Score) ?? 0;

    /// <summary>The fraction of the words that were not skipped, from 0 to 1.</summary>
    public double Completeness => Words.Average(word => word.Verdict == WordVerdict.Skipped ? 0 : 1);

    /// <summary>
    /// The number of accepted words per minute, timed from the start of the first spoken word to the end of the last.
    /// </summary>
    public double WordsCorrectPerMinute
    {
        get
        {
            AssessedWord[] spoken = [.. Words.Where(word => word.End > word.Start)];
            if (spoken.Length == 0)
            {
                return 0;
            }

            int acceptedCount = Words.Count(word => word.Verdict == WordVerdict.Accepted);
            double seconds = spoken[^1].End - spoken[0].Start;
            return 60 * acceptedCount / seconds;
        }
    }

    /// <summary>A message for the user that says why no word was accepted, or null if the text was read.</summary>
    public string? Reason => Verdict switch
    {
        ReadingVerdict.NoSpeech => "no speech was heard",
        ReadingVerdict.OtherText => "what is said does not sound like the text",
        _ => null,
    };
}
