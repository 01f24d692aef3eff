using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Text;

namespace Sonant.Recognition;

/// <summary>Everything that a recognition pass needs but the speech and its scorer. All threads share one.</summary>
/// <param name="Hmms">The model's HMMs.</param>
/// <param name="Vocabulary">The grammar and its pronunciations.</param>
/// <param name="Weights">The language-model weight and the penalties.</param>
/// <param name="Beams">The beams of the final pass.</param>
internal sealed record SearchTask(HmmSet Hmms, SearchVocabulary Vocabulary, SearchWeights Weights, SearchBeams Beams)
{
    /// <summary>The grammars of MAP lattices, or null for the search's own lattices.</summary>
    public MapLatticeGrammars? MapLattices { get; init; }

    /// <summary>Makes one thread's decoder for the final pass, or is null when the HMM search gives the result.</summary>
    public Func<IFinalPassDecoder>? CreateFinalPass { get; init; }

    /// <summary>
    /// Gives, from an utterance's static features, the log-odds of a boundary before each frame. The search adds them to the
    /// tokens that leave an HMM there. Null adds nothing.
    /// </summary>
    public Func<Matrix, float[]>? BoundaryLogOdds { get; init; }

    /// <summary>Narrower beams for a pass that only finds what to adapt to, where a few more search errors do no harm.</summary>
    public SearchBeams AdaptationBeams => Beams with { Beam = 0.8f * Beams.Beam, MaxActive = Beams.MaxActive / 2 };

    /// <summary>A search with the default weights and beams of Gaussian HMMs.</summary>
    public static SearchTask Default(HmmSet hmms, SearchVocabulary vocabulary) =>
        SearchDefaults.ForGaussians(hmms).CreateTask(hmms, vocabulary, languageWeight: null, insertionPenalty: null);
}

/// <summary>The two language models of a MAP lattice (Padmanabhan, Saon and Zweig 2000).</summary>
/// <param name="Bigram">The vocabulary under the bigram, with which word traces are found and linked.</param>
/// <param name="FullModel">The n-gram to which the linked traces are then expanded.</param>
internal sealed record MapLatticeGrammars(SearchVocabulary Bigram, LanguageModel FullModel);
