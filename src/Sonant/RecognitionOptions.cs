using Sonant.Text;

namespace Sonant;

/// <summary>
/// The settings of a <see cref="Recognizer"/>. Weights and beams that are null get defaults that suit the model.
/// </summary>
public sealed record RecognitionOptions
{
    /// <summary>
    /// An n-gram model of words, or of phones when <see cref="Phones"/> is set. When null, phones are recognised with the
    /// model's own n-gram.
    /// </summary>
    public LanguageModel? LanguageModel { get; init; }

    /// <summary>Recognise phones, even though there is a <see cref="LanguageModel"/>.</summary>
    public bool Phones { get; init; }

    /// <summary>Pronunciations for the language model's words; null for the model's own.</summary>
    public Lexicon? Lexicon { get; init; }

    /// <summary>The weight of the language model against the acoustic model, from 0.01 to 100.</summary>
    public double? LanguageWeight { get; init; }

    /// <summary>Is taken off the log score for each word or phone, from -100 to 100. Higher values give fewer.</summary>
    public double? InsertionPenalty { get; init; }

    /// <summary>Paths this far below the best, in natural-log likelihood, are dropped; from 1 to 100,000.</summary>
    public double? Beam { get; init; }

    /// <summary>Label pauses <c>sil</c>, as the TIMIT protocol wants, instead of leaving gaps.</summary>
    public bool KeepSilence { get; init; }

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }
}
