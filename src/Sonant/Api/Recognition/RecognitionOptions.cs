using Sonant.SemiMarkov;
using Sonant.Text;

namespace Sonant;

/// <summary>How a lattice is made.</summary>
public enum LatticeKind
{
    /// <summary>From the paths that the search kept.</summary>
    Search,

    /// <summary>
    /// From linked traces of each frame's likeliest words under a bigram (Padmanabhan, Saon and Zweig 2000). Slower.
    /// </summary>
    Map,
}

/// <summary>What the semi-Markov part of a model does in recognition.</summary>
public enum SemiMarkovUse
{
    /// <summary>Nothing: the model's HMMs work alone.</summary>
    None,

    /// <summary>It searches for phones by itself. For words, phrases and MAP lattices it rescores instead.</summary>
    Search,

    /// <summary>It rescores the lattices of the model's HMMs.</summary>
    Rescore,
}

/// <summary>
/// The settings of a <see cref="Recognizer"/>. Weights and beams that are null get defaults that suit the model.
/// </summary>
public sealed record RecognitionOptions
{
    /// <summary>
    /// An n-gram model of words, or of phones when <see cref="Phones"/> is set. With neither this nor <see cref="Phrases"/>,
    /// phones are recognised with the model's own n-gram.
    /// </summary>
    public LanguageModel? LanguageModel { get; init; }

    /// <summary>
    /// Instead of a language model: the utterance is one of these, each a list of words as <see cref="SentenceFile"/> reads them.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<string>>? Phrases { get; init; }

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

    /// <summary>How the model is fitted to each speaker before the last pass.</summary>
    public AdaptationOptions Adaptation { get; init; } = new();

    /// <summary>Return the lattices, which give n-best lists. Phones then get confidences, as words always do.</summary>
    public bool KeepLattices { get; init; }

    /// <summary>The kind of lattice, in every pass that makes one. A MAP lattice needs an n-gram model.</summary>
    public LatticeKind LatticeKind { get; init; }

    /// <summary>A lattice holds the paths this close to the best, in natural-log likelihood; from 0.1 to 1,000.</summary>
    public double? LatticeBeam { get; init; }

    /// <summary>For a <c>semi-markov</c> model; null to rescore if its HMMs are triphones, and otherwise to search.</summary>
    public SemiMarkovUse? SemiMarkov { get; init; }

    /// <summary>For an <c>svm</c> model.</summary>
    public SvmScoringOptions Svm { get; init; } = new();

    internal SegmentalPass SegmentalPass => SemiMarkov switch
    {
        null => SegmentalPass.Automatic,
        SemiMarkovUse.None => SegmentalPass.None,
        SemiMarkovUse.Search => SegmentalPass.Search,
        _ => SegmentalPass.Rescore,
    };

    internal void Check()
    {
        ArgumentChecks.InRange(LanguageWeight ?? 1, 0.01, 100);
        ArgumentChecks.InRange(InsertionPenalty ?? 0, -100, 100);
        ArgumentChecks.InRange(Beam ?? 1, 1, 100_000);
        ArgumentChecks.InRange(LatticeBeam ?? 1, 0.1, 1000);
        Adaptation.Check();
        Svm.Check();
        if (Phrases is not null
            && (LanguageModel is not null || LatticeKind == LatticeKind.Map || !Phrases.Any(phrase => phrase.Count > 0)))
        {
            throw new ArgumentException("Phrases must have words, and go with neither a language model nor a MAP lattice.");
        }
    }
}
