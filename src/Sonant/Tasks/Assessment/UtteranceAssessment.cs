namespace Sonant.Assessment;

/// <summary>What became of a word.</summary>
public enum WordVerdict
{
    /// <summary>Its score reaches the threshold.</summary>
    Accepted,

    /// <summary>It was attempted, and does not.</summary>
    Rejected,

    /// <summary>It was not heard. It has a score of 0 and no length.</summary>
    Skipped,

    /// <summary>The lexicon lacks it, or the model lacks one of its phones, so it has no score.</summary>
    Unknown,
}

/// <summary>Whether a recording is an attempt at its text at all.</summary>
public enum ReadingVerdict
{
    /// <summary>It is.</summary>
    Read,

    /// <summary>It is silent, or holds only noise. Every word counts as skipped.</summary>
    NoSpeech,

    /// <summary>What is said is too unlike the text. No word is accepted.</summary>
    OtherText,
}

/// <summary>A phone that was expected.</summary>
/// <param name="Phone">As the lexicon or the table spells it.</param>
/// <param name="Start">In seconds from the start of the utterance.</param>
/// <param name="End">Likewise.</param>
/// <param name="Score">From 0, wrong or missing, to 2, right.</param>
/// <param name="Substitute">
/// The other phone that fits best, or <c>sil</c> if none was said. It means little unless the score is low. Null in a skipped
/// word.
/// </param>
public sealed record AssessedPhone(string Phone, double Start, double End, double Score, string? Substitute);

/// <summary>A word that was expected.</summary>
/// <param name="Word">As written.</param>
/// <param name="Start">In seconds from the start of the utterance.</param>
/// <param name="End">Likewise.</param>
/// <param name="Score">From 0 to 10; null for an unknown word.</param>
/// <param name="Verdict">What became of it.</param>
/// <param name="Phones">Those of the pronunciation that fits best; none for an unknown word.</param>
public sealed record AssessedWord(
    string Word, double Start, double End, double? Score, WordVerdict Verdict, IReadOnlyList<AssessedPhone> Phones)
{
    /// <summary>The phones of the distractor that was heard in its place, with spaces between; or null.</summary>
    public string? Mispronunciation { get; init; }

    /// <summary>Its number in the table of expected words, or its place in the text, from 0.</summary>
    public int Index { get; init; }
}

/// <summary>How well one text was read.</summary>
/// <param name="Id">The utterance's id.</param>
/// <param name="Duration">In seconds.</param>
/// <param name="Verdict">Whether it is an attempt at the text.</param>
/// <param name="Words">Every word of the text, in order.</param>
/// <param name="IsCalibrated">
/// False if the model has learned from no ratings. The scores then rank phones and words, but are not on any rater's scale.
/// </param>
public sealed record UtteranceAssessment(
    string Id, double Duration, ReadingVerdict Verdict, IReadOnlyList<AssessedWord> Words, bool IsCalibrated)
{
    /// <inheritdoc cref="Annotations.Annotation.RelativePath"/>
    public string? RelativePath { get; init; }

    /// <summary>The mean score of the words that have one, from 0 to 10.</summary>
    public double Accuracy => Words.Average(word => word.Score) ?? 0;

    /// <summary>The share of the words that were not skipped, from 0 to 1.</summary>
    public double Completeness => Words.Average(word => word.Verdict == WordVerdict.Skipped ? 0 : 1);

    /// <summary>
    /// The accepted words, over the time from the start of the first word that was said to the end of the last.
    /// </summary>
    public double WordsCorrectPerMinute =>
        Words.Where(word => word.End > word.Start).ToArray() is [var first, ..] and [.., var last]
        ? 60 * Words.Count(word => word.Verdict == WordVerdict.Accepted) / (last.End - first.Start)
        : 0;

    /// <summary>For people: why nothing was accepted, or null if the text was read.</summary>
    public string? Reason => Verdict switch
    {
        ReadingVerdict.NoSpeech => "no speech was heard",
        ReadingVerdict.OtherText => "what is said does not sound like the text",
        _ => null,
    };
}
