using Sonant.Acoustics;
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
        if (lexicon.Phones.Count - unknown.Length < Math.Min(lexicon.Phones.Count, phones.Spoken.Count()) / 2.0)
        {
            throw new InputException(
                "the lexicon",
                $"its phones ({string.Join(' ', unknown.Take(6))} ...) "
                    + $"are not the model's ({string.Join(' ', phones.Spoken.Take(6))} ...)",
                "use a lexicon in the phone set that the model was trained with");
        }
    }

    /// <summary>Adds the words that the lexicon lacks, and the phones that the model lacks, to the given lists.</summary>
    public PhoneTranscript Transcribe(string text, ICollection<string> unknownWords, ICollection<string> unknownPhones)
    {
        List<SpokenWord> words = [];
        foreach ((string written, IReadOnlyList<Pronunciation> pronunciations) in lexicon.Pronounce(text))
        {
            PhoneString[] variants = Known(pronunciations);
            if (pronunciations.Count == 0)
            {
                // A filler for every few letters keeps a long word from being squeezed into a moment.
                unknownWords.Add(written);
                variants = [new PhoneString([.. Enumerable.Repeat(PhoneSet.Filler, Math.Clamp(written.Length / 2, 1, 4))])];
            }
            else if (variants.Length == 0)
            {
                IReadOnlyList<string> phones = pronunciations[0].Phones;
                phones.Where(phone => findPhone(phone) is null).ToList().ForEach(unknownPhones.Add);
                variants = [new PhoneString([.. phones.Select(phone => findPhone(phone) ?? PhoneSet.Filler)])];
            }

            words.Add(new SpokenWord(written, variants));
        }

        return new PhoneTranscript([.. words]);
    }

    /// <summary>A word's pronunciations in the model's phones, if any. A hyphenated word may be known by its parts.</summary>
    public PhoneString[] Of(string word) => Known(
        lexicon.Find(word) is { Count: > 0 } listed ? listed
        : word.Contains('-') && lexicon.Pronounce(word) is [var joined] ? joined.Pronunciations
        : []);

    private PhoneString[] Known(IReadOnlyList<Pronunciation> pronunciations) =>
    [
        .. pronunciations
            .Where(pronunciation => pronunciation.Phones.All(phone => findPhone(phone) is not null))
            .Select(pronunciation => new PhoneString(
                [.. pronunciation.Phones.Select(phone => findPhone(phone)!.Value)],
                (float)Math.Log(Math.Max(pronunciation.Probability, 1e-6)))),
    ];
}
