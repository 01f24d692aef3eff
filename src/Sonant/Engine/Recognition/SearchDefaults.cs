using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Lattices;

namespace Sonant.Recognition;

/// <summary>
/// The weights and beams that suit one kind of scorer. The values here were chosen on LibriSpeech speakers that the models were
/// not trained on.
/// </summary>
/// <param name="PhoneWeight">The language-model weight in phone recognition.</param>
/// <param name="PhonePenalty">The insertion penalty in phone recognition.</param>
/// <param name="PhoneBeamPerWeight">The beam in phone recognition, as a multiple of the language-model weight.</param>
/// <param name="WordWeight">The language-model weight in word recognition.</param>
/// <param name="WordPenalty">The insertion penalty in word recognition.</param>
internal sealed record SearchDefaults(
    float PhoneWeight, float PhonePenalty, float PhoneBeamPerWeight, double WordWeight, double WordPenalty)
{
    private const float PhoneSilencePenalty = 10, PhoneLatticeBeamPerWeight = 4;
    private const float WordBeamPerWeight = 17, WordLatticeBeamPerWeight = 7;
    private const int MaxActiveForPhones = 2000, MaxActiveForWords = 1500;

    // A rare word's language-model score is added as the word begins, long before its acoustic scores can make up for it, and the
    // beam would prune it. So the word search uses only this fraction of the weight, and the lattice gets the full weight.
    private const double WordSearchWeightFraction = 0.67;

    private static readonly SearchDefaults Monophones =
        new(PhoneWeight: 5, PhonePenalty: 0, PhoneBeamPerWeight: 10, WordWeight: 12, WordPenalty: 10);

    private static readonly SearchDefaults Triphones =
        new(PhoneWeight: 7, PhonePenalty: 3, PhoneBeamPerWeight: 14, WordWeight: 16, WordPenalty: 10);

    public static SearchDefaults ForGaussians(HmmSet hmms) => hmms.Tree.HasContext ? Triphones : Monophones;

    /// <summary>A search with the user's weight and penalty where they are given, and these defaults elsewhere.</summary>
    /// <remarks>A language-model weight above the default widens the beams in proportion; a lower one leaves them.</remarks>
    public SearchTask CreateTask(HmmSet hmms, SearchVocabulary vocabulary, double? languageWeight, double? insertionPenalty) =>
        vocabulary.WordsArePhones
            ? CreatePhoneTask(hmms, vocabulary, (float)(languageWeight ?? PhoneWeight), (float)(insertionPenalty ?? PhonePenalty))
            : CreateWordTask(hmms, vocabulary, languageWeight ?? WordWeight, insertionPenalty ?? WordPenalty);

    private SearchTask CreatePhoneTask(HmmSet hmms, SearchVocabulary vocabulary, float weight, float penalty)
    {
        float beamWeight = Math.Max(weight, PhoneWeight);
        var beams = new SearchBeams(PhoneBeamPerWeight * beamWeight, MaxActiveForPhones, PhoneLatticeBeamPerWeight * beamWeight);
        return new SearchTask(hmms, vocabulary, new SearchWeights(weight, penalty, PhoneSilencePenalty), beams);
    }

    private SearchTask CreateWordTask(HmmSet hmms, SearchVocabulary vocabulary, double weight, double penalty)
    {
        var weights = new SearchWeights((float)(WordSearchWeightFraction * weight), InsertionPenalty: 0, SilencePenalty: 0)
        {
            LatticeWeights = new LinkWeights(weight, penalty),
        };
        float beamWeight = (float)(WordSearchWeightFraction * Math.Max(weight, WordWeight));
        var beams = new SearchBeams(WordBeamPerWeight * beamWeight, MaxActiveForWords, WordLatticeBeamPerWeight * beamWeight);
        return new SearchTask(hmms, vocabulary, weights, beams);
    }
}
