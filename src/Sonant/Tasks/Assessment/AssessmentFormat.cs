using Sonant.Annotations;

namespace Sonant.Assessment;

/// <summary>The formats in which <see cref="AssessmentFile"/> writes assessments.</summary>
public enum AssessmentFormat
{
    /// <summary>One JSON document with all verdicts, times and scores.</summary>
    Json,

    /// <summary>One table of the word and phone scores, in the columns of a <see cref="RatingFile"/>.</summary>
    Tsv,

    /// <summary>A Praat TextGrid for each utterance, with tiers of words, phones, their scores and substitutes.</summary>
    TextGrid,
}
