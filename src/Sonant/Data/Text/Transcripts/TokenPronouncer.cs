using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>
/// Finds the lexicon's entry for a token, deciding which of its punctuation belongs to the word. Failing that, it goes by the
/// token's parts, and then by its spelling.
/// </summary>
/// <param name="lexicon">With its guesser, if it has one.</param>
/// <param name="isMixedCase">False for a text that is all in capitals.</param>
internal sealed partial class TokenPronouncer(Lexicon lexicon, bool isMixedCase)
{
    /// <summary>The most pronunciations that a hyphenated word gets from its parts.</summary>
    public const int MaxVariants = 16;

    private const int MaxParts = 32, MaxVariantsPerSpokenForm = 4;

    private static readonly char[] Hyphens = ['-', '\u2010', '\u2011', '\u2012', '\u2013'];

    public TranscriptWord Pronounce(TextToken token)
    {
        if (token.IsTag || lexicon.SpellsWords)
        {
            return new TranscriptWord(token.Word, lexicon.Find(token.Word));
        }

        if (LookUp(token) is { } listed)
        {
            return listed;
        }

        Pronunciation[] joined = PronounceCompound(token.Text.Split(Hyphens), part => LookUp(part)?.Pronunciations ?? []);
        if (joined.Length > 0 || lexicon.G2P is null)
        {
            return new TranscriptWord(token.Word, joined);
        }

        string[] parts = [.. token.Word.Split(Hyphens).SelectMany(part => LookUp(Tokenizer.Parse(part)) is null
            ? PartBoundaryPattern().Split(part)
            : [part])];
        Pronunciation[] guessed =
            parts.Length > 1 ? PronounceCompound(parts, part => LookUp(part)?.Pronunciations ?? PredictFromSpelling(part.Word)) : PredictFromSpelling(token.Word);
        return new TranscriptWord(token.Word, guessed) { IsGuessed = guessed.Length > 0 };
    }

    private TranscriptWord? LookUp(TextToken token)
    {
        foreach (string reading in CandidateSpellings(token))
        {
            if (lexicon.Find(reading) is { Count: > 0 } found)
            {
                return new TranscriptWord(reading, found);
            }
        }

        Pronunciation[] spoken = token.Word.Any(char.IsAsciiDigit)
            ? PronounceEnglishForms(EnglishNumerals.SpokenForms(Orthography.NormalizePunctuation(token.Word)))
            : PronounceEnglishForms(EnglishAbbreviations.SpokenForms(token.Word));
        return spoken.Length > 0 ? new TranscriptWord(token.Word, spoken) : null;
    }

    private Pronunciation[] PredictFromSpelling(string word) => Pronunciation.MergeDuplicates(
    [
        .. lexicon.G2P!.Predict(word),
        .. PronounceEnglishForms(lexicon.G2P.IsEnglish && EnglishAbbreviations.SpellOutInitials(word, isMixedCase) is { } names ? [names] : []),
    ]);

    // A lexicon that has the words of an English reading is taken for English.
    private Pronunciation[] PronounceEnglishForms(IEnumerable<string> spokenForms)
    {
        IReadOnlyList<Pronunciation> Of(string word) =>
            lexicon.Find(word) is { Count: > 0 } found
                ? found : lexicon.G2P is { IsEnglish: true } own ? own.Predict(word) : [];
        return Pronunciation.MergeDuplicates(spokenForms.SelectMany(words => ConcatenateVariants(words.Split(' ').Select(Of)).Take(MaxVariantsPerSpokenForm)));
    }

    // What the word may be, likeliest first.
    private static IEnumerable<string> CandidateSpellings(TextToken token)
    {
        (string text, int start, int end, _) = token;
        int left = start > 0 && Orthography.IsApostrophe(text[start - 1]) ? start - 1 : start;
        int right = end < text.Length && Orthography.IsApostrophe(text[end]) ? end + 1 : end;
        bool stopFollows = end < text.Length && text[end] == '.';
        if (!stopFollows)
        {
            yield return text;
        }
        else if (token.Word.Contains('.'))
        {
            // "u.s." is an abbreviation wherever it stands, whereas "in." is "in" at the end of a sentence.
            yield return text[start..(end + 1)];
        }

        // An apostrophe on one side marks an elision or a possessive; one on each side is more likely a quotation.
        yield return text[left..right];
        yield return token.Word;
        yield return text[left..end];
        yield return text[start..right];
        if (stopFollows)
        {
            yield return text[start..(end + 1)];
            yield return text[..end];
            yield return text;
        }
    }

    private static Pronunciation[] PronounceCompound(string[] texts, Func<TextToken, IReadOnlyList<Pronunciation>> pronounce)
    {
        TextToken[] parts = [.. texts.Select(Tokenizer.Parse).Where(part => part.WordEnd > part.WordStart)];
        return parts.Length is < 2 or > MaxParts ? [] : ConcatenateVariants(parts.Select(pronounce));
    }

    // The likeliest first; none if a part has none.
    private static Pronunciation[] ConcatenateVariants(IEnumerable<IReadOnlyList<Pronunciation>> parts)
    {
        Pronunciation[] joined = [new([])];
        foreach (IReadOnlyList<Pronunciation> part in parts)
        {
            IEnumerable<Pronunciation> longer =
                from head in joined
                from tail in part
                select new Pronunciation([.. head.Phones, .. tail.Phones], head.Probability * tail.Probability);
            joined = [.. Pronunciation.MergeDuplicates(longer).OrderByDescending(variant => variant.Probability).Take(MaxVariants)];
        }

        return joined;
    }

    // Where a word such as mp3, R&D or and/or comes apart.
    [GeneratedRegex(@"(?<=[a-zA-Z])(?=[0-9&])|(?<=[0-9&])(?=[a-zA-Z])|[/_]")]
    private static partial Regex PartBoundaryPattern();
}
