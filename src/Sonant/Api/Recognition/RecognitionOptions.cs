using Sonant.SemiMarkov;
using Sonant.Text;

namespace Sonant;

/// <summary>How recognition makes a lattice, which is a graph of the likely alternatives to the best path.</summary>
public enum LatticeKind
{
    /// <summary>The lattice is made from the paths that the beam search kept.</summary>
    Search,

    /// <summary>
    /// A maximum a posteriori (MAP) lattice, which links the traces of each frame's likeliest words under a bigram (Padmanabhan,
    /// Saon and Zweig 2000). It is slower to make.
    /// </summary>
    Map,
}

/// <summary>How recognition uses the segment scores of a <c>semi-markov</c> model.</summary>
public enum SemiMarkovUse
{
    /// <summary>The segment scores are not used, and the model's HMMs work alone.</summary>
    None,

    /// <summary>
    /// The segmental search finds the phones by itself. For words, phrases and MAP lattices, <see cref="Rescore"/> is used
    /// instead.
    /// </summary>
    Search,

    /// <summary>The model's HMMs make a lattice, which is rescored with the segment scores.</summary>
    Rescore,
}

/// <summary>
/// The settings of a <see cref="Recognizer"/>. A weight or beam that is null gets a default that suits the model.
/// </summary>
public sealed record RecognitionOptions
{
    /// <summary>
    /// An n-gram model of words, or of phones when <see cref="Phones"/> is set. With neither this nor <see cref="Phrases"/>,
    /// phones are recognised with the model's own phone n-gram.
    /// </summary>
    public LanguageModel? LanguageModel { get; init; }

    /// <summary>
    /// The phrases to choose among, instead of a <see cref="LanguageModel"/>. Each utterance is recognised as exactly one of
    /// them. A phrase is a list of words, as <see cref="SentenceFile"/> reads them.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<string>>? Phrases { get; init; }

    /// <summary>
    /// True to recognise phones even though there is a <see cref="LanguageModel"/>, which must then be a model of phones.
    /// </summary>
    public bool Phones { get; init; }

    /// <summary>The pronunciations of the words of the language model or phrases, or null for the model's own lexicon.</summary>
    public Lexicon? Lexicon { get; init; }

    /// <summary>
    /// The factor on the language model's log probabilities, relative to the acoustic scores, from 0.01 to 100.
    /// </summary>
    public double? LanguageWeight { get; init; }

    /// <summary>
    /// The amount that is subtracted from a path's natural-log score for each word or phone, from -100 to 100. A higher penalty
    /// gives fewer words or phones.
    /// </summary>
    public double? InsertionPenalty { get; init; }

    /// <summary>
    /// The beam of the search, in natural-log likelihood, from 1 to 100,000. A path that falls this far below the best one is
    /// dropped.
    /// </summary>
    public double? Beam { get; init; }

    /// <summary>True to label pauses <c>sil</c>, as the TIMIT protocol requires. By default they are left as gaps.</summary>
    public bool KeepSilence { get; init; }

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }

    /// <summary>How the model is adapted to each speaker before the last pass.</summary>
    public AdaptationOptions Adaptation { get; init; } = new();

    /// <summary>
    /// True to return the lattices, which give n-best lists, in <see cref="CorpusResult.Lattices"/>. Phones then get confidences,
    /// as words always do.
    /// </summary>
    public bool KeepLattices { get; init; }

    /// <summary>The kind of lattice, in every pass that makes one. A MAP lattice needs an n-gram model, not phrases.</summary>
    public LatticeKind LatticeKind { get; init; }

    /// <summary>
    /// The beam of a lattice, in natural-log likelihood, from 0.1 to 1,000. A lattice holds the paths that are this close to the
    /// best one.
    /// </summary>
    public double? LatticeBeam { get; init; }

    /// <summary>
    /// How a <c>semi-markov</c> model's segment scores are used. When it is null, they rescore if the model's HMMs are triphones,
    /// and search otherwise.
    /// </summary>
    public SemiMarkovUse? SemiMarkov { get; init; }

    /// <summary>How an <c>svm</c> model evaluates its support vector machines. Other models ignore these settings.</summary>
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
        if (Phrases is null)
        {
            return;
        }

        bool hasWords = Phrases.Any(phrase => phrase.Count > 0);
        if (!hasWords || LanguageModel is not null || LatticeKind == LatticeKind.Map)
        {
            throw new ArgumentException("Phrases must have words, and go with neither a language model nor a MAP lattice.");
        }
    }
}
