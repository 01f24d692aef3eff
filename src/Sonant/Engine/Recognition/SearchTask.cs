using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.LargeMargin;
using Sonant.Lattices;
using Sonant.Numerics;
using Sonant.SemiMarkov;
using Sonant.Text;

namespace Sonant.Recognition;

/// <summary>What is to be recognised, shared by all threads.</summary>
/// <param name="Hmms">The model's HMMs.</param>
/// <param name="Vocabulary">The grammar and its pronunciations.</param>
/// <param name="Weights">The weights.</param>
/// <param name="Beams">For the last pass.</param>
internal sealed record SearchTask(HmmSet Hmms, SearchVocabulary Vocabulary, SearchWeights Weights, SearchBeams Beams)
{
    private const double LightShare = 0.67;

    /// <summary>Set when lattices are to be MAP lattices: the vocabulary under the bigram of this, the full model.</summary>
    public (SearchVocabulary Bigram, LanguageModel Full)? Map { get; init; }

    /// <summary>Set when a semi-Markov model has a part in the last pass.</summary>
    public SegmentalSearchConfig? Segmental { get; init; }

    /// <summary>Set for discovered units: the log-odds of a boundary before each frame of an utterance.</summary>
    public Func<Matrix, float[]>? Boundaries { get; init; }

    /// <summary>For a pass that only finds what to adapt to, where a few more search errors do no harm.</summary>
    public SearchBeams AdaptationBeams => Beams with { Beam = 0.8f * Beams.Beam, MaxActive = Beams.MaxActive / 2 };

    /// <summary>
    /// For phones: the same with a model's learned corrections to the grammar, if it has any. Entering a phone then costs more,
    /// so the beam is wider.
    /// </summary>
    public SearchTask WithPhonePairs(float[]? pairs) => pairs is null ? this : this with
    {
        Vocabulary = CorrectedPhoneGrammar.ApplyTo(Vocabulary, Hmms.Phones, pairs, Weights.LanguageWeight),
        Beams = Beams with { Beam = 1.4f * Beams.Beam },
    };

    /// <summary>For discovered units, with the weights that they were sampled under.</summary>
    public static SearchTask OfUnits(AcousticModel model, SearchVocabulary vocabulary, double? weight, double? penalty)
    {
        var settings = new SearchWeights((float)(weight ?? 1), (float)(penalty ?? 0), 3);
        return new SearchTask(model.Hmms, vocabulary, settings, new SearchBeams(60 + (10 * settings.LanguageWeight), 2000, 15))
        {
            Boundaries = statics => model.BoundaryPrior!.LogOdds(statics, model.FrontEnd.Normalizer),
        };
    }

    /// <summary>The defaults, which were chosen on LibriSpeech speakers that the models had not heard.</summary>
    /// <remarks>A heavier language weight widens the beams with it; a lighter one leaves them.</remarks>
    public static SearchTask Usual(
        HmmSet hmms, SearchVocabulary vocabulary, double? weight, double? penalty, bool ofPosteriors = false)
    {
        bool inContext = hmms.Tree.HasContext;
        if (vocabulary.WordsArePhones)
        {
            (float usual, float usualPenalty, int beam) = ofPosteriors ? (6.5f, -2.5f, 12) : inContext ? (7, 3, 14) : (5, 0, 10);
            var phones = new SearchWeights((float)(weight ?? usual), (float)(penalty ?? usualPenalty), 10);
            float unit = Math.Max(phones.LanguageWeight, usual);
            return new SearchTask(hmms, vocabulary, phones, new SearchBeams(beam * unit, 2000, 4 * unit));
        }
        else
        {
            // A rare word pays for its probability as it begins, long before its frames can pay that back, and the beam would
            // lose it. So the search weighs the language model lightly, and the lattice gets the full weight.
            (double usual, double usualPenalty) = ofPosteriors ? (9, 6) : inContext ? (16, 10) : (12, 10);
            var full = new LinkWeights(weight ?? usual, penalty ?? usualPenalty);
            var words = new SearchWeights((float)(LightShare * full.LanguageWeight), 0, 0) { LatticeWeights = full };
            float unit = (float)(LightShare * Math.Max(full.LanguageWeight, usual));
            return new SearchTask(hmms, vocabulary, words, new SearchBeams(17 * unit, 1500, 7 * unit));
        }
    }
}
