using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>
/// A lexicon whose pronunciations are given in a model's phone numbers. In a transcript, the filler stands in for a word that the
/// lexicon lacks and for a phone that the model lacks.
/// </summary>
internal sealed class PhoneLexicon
{
    private const int ExamplePhoneCount = 6;
    private const double MinPronunciationProbability = 1e-6;

    // An unknown word gets a filler for every few letters, which keeps a long word from being aligned to a few frames.
    private const int LettersPerFiller = 2;
    private const int MaxFillersPerWord = 4;

    private readonly Lexicon lexicon;
    private readonly Func<string, int?> findPhone;

    /// <exception cref="InputException">The lexicon and the model share less than half of the smaller phone set.</exception>
    public PhoneLexicon(Lexicon lexicon, PhoneSet phones)
    {
        this.lexicon = lexicon.ForPhones(phones.SpeechPhoneNames);
        findPhone = phones.MatcherFor(lexicon.Phones);
        string[] unknownPhones = [.. lexicon.Phones.Where(phone => findPhone(phone) is null)];
        int sharedCount = lexicon.Phones.Count - unknownPhones.Length;
        if (sharedCount < Math.Min(lexicon.Phones.Count, phones.SpeechPhoneNames.Count()) / 2.0)
        {
            throw new InputException(
                "the lexicon",
                $"its phones ({string.Join(' ', unknownPhones.Take(ExamplePhoneCount))} ...) "
                    + $"are not the model's ({string.Join(' ', phones.SpeechPhoneNames.Take(ExamplePhoneCount))} ...)",
                "use a lexicon in the phone set that the model was trained with");
        }
    }

    /// <summary>Pronounces a text, and notes in <paramref name="outOfVocabulary"/> what the lexicon or the model lacks.</summary>
    public PhoneTranscript Transcribe(string text, OutOfVocabularyReport outOfVocabulary) =>
        Transcribe(TranscriptCleaner.PassagesOf(text), outOfVocabulary);

    /// <inheritdoc cref="Transcribe(string, OutOfVocabularyReport)"/>
    public PhoneTranscript Transcribe(IReadOnlyList<TranscriptPassage> passages, OutOfVocabularyReport outOfVocabulary)
    {
        List<PronouncedWord> words = [];
        IReadOnlyList<TranscriptWord> written = lexicon.PronouncePassages(passages);
        foreach (TranscriptWord word in written)
        {
            (string spelling, IReadOnlyList<Pronunciation> pronunciations) = word;
            if (word.IsGuessed && lexicon.Count > 0)
            {
                outOfVocabulary.GuessedWords.Add(spelling);
            }

            PhoneSequence[] variants = MapToModelPhones(pronunciations);
            if (pronunciations.Count == 0)
            {
                outOfVocabulary.UnknownWords.Add(spelling);
                int fillerCount = Math.Clamp(spelling.Length / LettersPerFiller, 1, MaxFillersPerWord);
                variants = [new PhoneSequence([.. Enumerable.Repeat(PhoneSet.Filler, fillerCount)])];
            }
            else if (variants.Length == 0)
            {
                // Every pronunciation has a phone that the model lacks, so the first is used with fillers in those places.
                IReadOnlyList<string> phones = pronunciations[0].Phones;
                outOfVocabulary.MissingPhones.UnionWith(phones.Where(phone => findPhone(phone) is null));
                variants = [new PhoneSequence([.. phones.Select(phone => findPhone(phone) ?? PhoneSet.Filler)])];
            }

            words.Add(new PronouncedWord(spelling, variants) { Speaker = passages[word.PassageIndex].Speaker });
        }

        return new PhoneTranscript([.. words]) { TimedPassages = TimedPassagesOf(passages, written) };
    }

    /// <summary>
    /// A word's pronunciations in the model's phones, if it has any. A word that is not listed may still be pronounced from its
    /// hyphenated parts, or by the lexicon's G2P model.
    /// </summary>
    public PhoneSequence[] PronunciationsOf(string word)
    {
        IReadOnlyList<Pronunciation> listed = lexicon.Find(word);
        if (listed.Count > 0)
        {
            return MapToModelPhones(listed);
        }

        bool mayBeDerived = word.Contains('-') || lexicon.G2P is not null;
        return mayBeDerived && lexicon.PronounceTranscript(word) is [var derived] ? MapToModelPhones(derived.Pronunciations) : [];
    }

    private static PassageWords[] TimedPassagesOf(IReadOnlyList<TranscriptPassage> passages, IReadOnlyList<TranscriptWord> words)
    {
        if (passages.All(passage => passage is { Start: null, End: null }))
        {
            return [];
        }

        return
        [
            .. from indices in Enumerable.Range(0, words.Count).GroupBy(index => words[index].PassageIndex)
               let passage = passages[indices.Key]
               select new PassageWords(indices.First(), indices.Last() + 1, passage.Start, passage.End),
        ];
    }

    // Pronunciations with a phone that the model lacks are left out.
    private PhoneSequence[] MapToModelPhones(IReadOnlyList<Pronunciation> pronunciations)
    {
        const int Missing = -1;
        List<PhoneSequence> mapped = [];
        foreach ((IReadOnlyList<string> names, double probability) in pronunciations)
        {
            var phones = new int[names.Count];
            for (int i = 0; i < phones.Length; i++)
            {
                phones[i] = findPhone(names[i]) ?? Missing;
            }

            if (!phones.Contains(Missing))
            {
                mapped.Add(new PhoneSequence(phones, (float)Math.Log(Math.Max(probability, MinPronunciationProbability))));
            }
        }

        return [.. mapped];
    }
}
