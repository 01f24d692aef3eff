using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Lattices;
using Sonant.Text;

namespace Sonant.Recognition;

/// <summary>What is to be recognised, shared by all threads.</summary>
/// <param name="Hmms">The model's HMMs.</param>
/// <param name="Vocabulary">The grammar and its pronunciations.</param>
/// <param name="Settings">The weights.</param>
/// <param name="Limits">For the last pass.</param>
internal sealed record SearchTask(HmmSet Hmms, SearchVocabulary Vocabulary, SearchSettings Settings, SearchLimits Limits)
{
    /// <summary>Set when lattices are to be MAP lattices: the vocabulary under the bigram of this, the full model.</summary>
    public (SearchVocabulary Bigram, LanguageModel Full)? Map { get; init; }

    /// <summary>For a pass that only finds what to adapt to, where a few more search errors do no harm.</summary>
    public SearchLimits QuickLimits => Limits with { Beam = 0.8f * Limits.Beam, MostActive = Limits.MostActive / 2 };

    /// <summary>The defaults, which were chosen on LibriSpeech speakers that the models had not heard.</summary>
    public static SearchTask Usual(HmmSet hmms, SearchVocabulary vocabulary, double? weight, double? penalty)
    {
        bool inContext = hmms.Tree.Questions.Count > 0;
        SearchTask With(SearchSettings settings, int beam, int mostActive, int latticeBeam) => new(
            hmms, vocabulary, settings, new(beam * settings.LanguageWeight, mostActive, latticeBeam * settings.LanguageWeight));

        if (vocabulary.IsOfPhones)
        {
            var phones = new SearchSettings((float)(weight ?? (inContext ? 7 : 5)), (float)(penalty ?? (inContext ? 3 : 0)), 10);
            return With(phones, beam: inContext ? 14 : 10, mostActive: 2000, latticeBeam: 4);
        }

        // A rare word pays for its probability as it begins, long before its frames can pay that back, and the beam would lose
        // it. So the search weighs the language model lightly, and the lattice gets the full weight.
        var full = new LinkWeights(weight ?? (inContext ? 16 : 12), penalty ?? 10);
        var words = new SearchSettings((float)(0.67 * full.Language), 0, 0) { LatticeWeights = full };
        return With(words, beam: 17, mostActive: 1500, latticeBeam: 7);
    }
}
