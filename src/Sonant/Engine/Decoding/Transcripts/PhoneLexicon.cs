using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>Puts a lexicon's pronunciations into a model's phone numbers. What either one lacks becomes the filler.</summary>
internal sealed class PhoneLexicon
{
    private readonly Lexicon lexicon;
    private readonly Func<string, int?> findPhone;

    public PhoneLexicon(Lexicon lexicon, PhoneSet phones)
    {
        this.lexicon = lexicon;
        findPhone = phones.MatcherFor(lexicon.Phones);
        string[] unknown = [.. lexicon.Phones.Where(phone => findPhone(phone) is null)];
        if (lexicon.Phones.Count - unknown.Length < Math.Min(lexicon.Phones.Count, phones.SpeechPhoneNames.Count()) / 2.0)
        {
            throw new InputException(
                "the lexicon",
                $"its phones ({string.Join(' ', unknown.Take(6))} ...) "
                    + $"are not the model's ({string.Join(' ', phones.SpeechPhoneNames.Take(6))} ...)",
                "use a lexicon in the phone set that the model was trained with");
        }
    }

    /// <summary>Notes in <paramref name="outOfVocabulary"/> what the lexicon and the model do not have.</summary>
    public PhoneTranscript Transcribe(string text, OutOfVocabularyReport outOfVocabulary)
    {
        List<PronouncedWord> words = [];
        foreach (TranscriptWord word in lexicon.PronounceTranscript(text))
        {
            (string written, IReadOnlyList<Pronunciation> pronunciations) = word;
            if (word.IsGuessed && lexicon.Count > 0)
            {
                outOfVocabulary.GuessedWords.Add(written);
            }

            PhoneSequence[] variants = MapToModelPhones(pronunciations);
            if (pronunciations.Count == 0)
            {
                // A filler for every few letters keeps a long word from being squeezed into a moment.
                outOfVocabulary.UnknownWords.Add(written);
                variants = [new PhoneSequence([.. Enumerable.Repeat(PhoneSet.Filler, Math.Clamp(written.Length / 2, 1, 4))])];
            }
            else if (variants.Length == 0)
            {
                IReadOnlyList<string> phones = pronunciations[0].Phones;
                outOfVocabulary.MissingPhones.UnionWith(phones.Where(phone => findPhone(phone) is null));
                variants = [new PhoneSequence([.. phones.Select(phone => findPhone(phone) ?? PhoneSet.Filler)])];
            }

            words.Add(new PronouncedWord(written, variants) { Speaker = word.Speaker });
        }

        return new PhoneTranscript([.. words]);
    }

    /// <summary>A word's pronunciations in the model's phones, if any. It may be known by its parts, or guessed.</summary>
    public PhoneSequence[] PronunciationsOf(string word) => MapToModelPhones(
        lexicon.Find(word) is { Count: > 0 } listed ? listed
        : (word.Contains('-') || lexicon.G2P is not null) && lexicon.PronounceTranscript(word) is [var only] ? only.Pronunciations
        : []);

    private PhoneSequence[] MapToModelPhones(IReadOnlyList<Pronunciation> pronunciations)
    {
        List<PhoneSequence> known = [];
        foreach ((IReadOnlyList<string> names, double probability) in pronunciations)
        {
            var phones = new int[names.Count];
            for (int i = 0; i < phones.Length; i++)
            {
                phones[i] = findPhone(names[i]) ?? -1;
            }

            if (!phones.Contains(-1))
            {
                known.Add(new PhoneSequence(phones, (float)Math.Log(Math.Max(probability, 1e-6))));
            }
        }

        return [.. known];
    }
}
