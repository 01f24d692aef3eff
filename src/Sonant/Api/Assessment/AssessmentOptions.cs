using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.Text;

namespace Sonant;

/// <summary>The settings of an <see cref="Assessor"/>.</summary>
public sealed record AssessmentOptions
{
    /// <summary>The pronunciations that count as correct, or null for the model's own lexicon.</summary>
    public Lexicon? Lexicon { get; init; }

    /// <summary>
    /// The words that each utterance of a corpus should contain, with their phones, matched by utterance id. When this is set, it
    /// replaces the corpus's transcripts and the lexicon. The ratings in it are ignored.
    /// </summary>
    public IReadOnlyList<RatedWord>? Expected { get; init; }

    /// <summary>
    /// Known mispronunciations, or null for none. A word is rejected if one of its distractors fits the audio better than its
    /// correct pronunciations do.
    /// </summary>
    public Lexicon? Distractors { get; init; }

    /// <summary>The lowest score at which a word is accepted, from 0 to 10. The default is 7.</summary>
    public double Threshold { get; init; } = PronunciationAgreement.MinCorrectRating;

    /// <summary>The number of threads for a corpus, or 0 for all cores. A single recording uses one thread.</summary>
    public int Threads { get; init; }
}
