using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Recipes;

/// <summary>
/// Checks that a corpus is transcribed in the phones of the model that training starts from. Training adds no phones to that
/// model, so all others would be trained as the filler.
/// </summary>
internal static class StartModelPhones
{
    // A lexicon in the model's own phone set may still have a few rare phones that the model never saw.
    private const double MaxMissingFraction = 0.2;

    private const int SampledUtterances = 200, PhonesShown = 8;

    /// <summary>Judges by a sample of the transcripts, and reads no audio.</summary>
    /// <param name="phones">The phones of the start model.</param>
    /// <param name="corpus">The training corpus.</param>
    /// <param name="lexicon">The pronunciations, or null if the corpus's phone times are the transcripts.</param>
    /// <exception cref="InputException">The model lacks too many of the phones that are spoken.</exception>
    public static void RequireFit(PhoneSet phones, Corpus corpus, Lexicon? lexicon)
    {
        Func<string, int?> findPhone = lexicon is null ? phones.Find : phones.MatcherFor(lexicon.Phones);
        bool IsMissing(string phone) => findPhone(phone) is null;

        IEnumerable<string> PhonesOf(Utterance utterance) => lexicon is null
            ? CorpusTranscripts.TimedPhonesOf(utterance).Select(interval => interval.Label)
            : lexicon.PronouncePassages(utterance.Passages).SelectMany(
                word => word.Pronunciations.MinBy(variant => variant.Phones.Count(IsMissing))?.Phones ?? []);

        Utterance[] transcribed = CorpusTranscripts.SelectTranscribed(corpus.Utterances, lexicon is not null, problems: []);
        int stride = (transcribed.Length / SampledUtterances) + 1;
        string[] spoken = [.. transcribed.Where((_, i) => i % stride == 0).SelectMany(PhonesOf)];
        string[] missing = [.. spoken.Where(IsMissing)];
        if (missing.Length <= MaxMissingFraction * spoken.Length)
        {
            return;
        }

        IEnumerable<string> commonest =
            missing.CountBy(phone => phone).OrderByDescending(count => count.Value).Take(PhonesShown).Select(count => count.Key);
        double percent = 100.0 * missing.Length / spoken.Length;
        string units = lexicon is { SpellsWords: true } ? "letters" : "phones";
        throw new InputException(
            "the model to start from",
            Invariant($"it has no phone for {percent:0}% of the transcripts' {units} ({string.Join(' ', commonest)})"),
            "train without --from, or give a lexicon in that model's phones");
    }
}
