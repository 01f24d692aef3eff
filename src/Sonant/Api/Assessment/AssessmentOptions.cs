using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.Text;

namespace Sonant;

/// <summary>The settings of an <see cref="Assessor"/>.</summary>
public sealed record AssessmentOptions
{
    /// <summary>The admissible pronunciations; null for the model's own.</summary>
    public Lexicon? Lexicon { get; init; }

    /// <summary>
    /// Each utterance's words and their phones, by its id. When set, a corpus's transcripts are not used. No score in it is read.
    /// </summary>
    public IReadOnlyList<RatedWord>? Expected { get; init; }

    /// <summary>Known mispronunciations. A word that fits one of them better than its own pronunciations is rejected.</summary>
    public Lexicon? Distractors { get; init; }

    /// <summary>The least score at which a word is accepted, from 0 to 10.</summary>
    public double Threshold { get; init; } = PronunciationAgreement.MinCorrectRating;

    /// <summary>The number of threads for a corpus, or 0 for all cores. One recording takes one.</summary>
    public int Threads { get; init; }
}
