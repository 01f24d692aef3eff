namespace Sonant.Text;

/// <summary>Finds the lexicon's entry for a token, deciding which of its punctuation belongs to the word.</summary>
internal static class Pronouncer
{
    /// <summary>The most pronunciations that a hyphenated word gets from its parts.</summary>
    public const int MostVariants = 16;

    private const int MostParts = 32, VariantsOfReading = 4;
    private static readonly char[] Hyphens = ['-', '\u2010', '\u2011', '\u2012', '\u2013'];

    public static TranscriptWord Pronounce(Lexicon lexicon, Token token)
    {
        if (token.IsTag || lexicon.SpellsWords)
        {
            return new TranscriptWord(token.Word, lexicon.Find(token.Word));
        }

        return LookUp(lexicon, token) ?? new TranscriptWord(token.Word, JoinParts(lexicon, token));
    }

    private static TranscriptWord? LookUp(Lexicon lexicon, Token token)
    {
        foreach (string reading in Readings(token))
        {
            if (lexicon.Find(reading) is { Count: > 0 } found)
            {
                return new TranscriptWord(reading, found);
            }
        }

        // A lexicon that has the words of an English reading is taken for English.
        Pronunciation[] spoken =
        [
            .. EnglishNumerals.Readings(Spelling.Straighten(token.Word))
                .SelectMany(reading => Joined(reading.Split(' ').Select(lexicon.Find)).Take(VariantsOfReading)),
        ];
        return spoken.Length > 0 ? new TranscriptWord(token.Word, Pronunciation.Merge(spoken)) : null;
    }

    // What the word may be, likeliest first.
    private static IEnumerable<string> Readings(Token token)
    {
        (string text, int start, int end, _) = token;
        int left = start > 0 && Spelling.IsApostrophe(text[start - 1]) ? start - 1 : start;
        int right = end < text.Length && Spelling.IsApostrophe(text[end]) ? end + 1 : end;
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

    private static Pronunciation[] JoinParts(Lexicon lexicon, Token token)
    {
        Token[] parts = [.. token.Text.Split(Hyphens).Select(Tokenizer.Parse).Where(part => part.End > part.Start)];
        return parts.Length is < 2 or > MostParts
            ? []
            : Joined(parts.Select(part => LookUp(lexicon, part)?.Pronunciations ?? []));
    }

    // The likeliest first; none if a part has none.
    private static Pronunciation[] Joined(IEnumerable<IReadOnlyList<Pronunciation>> parts)
    {
        Pronunciation[] joined = [new([])];
        foreach (IReadOnlyList<Pronunciation> part in parts)
        {
            IEnumerable<Pronunciation> longer =
                from head in joined
                from tail in part
                select new Pronunciation([.. head.Phones, .. tail.Phones], head.Probability * tail.Probability);
            joined = [.. Pronunciation.Merge(longer).OrderByDescending(variant => variant.Probability).Take(MostVariants)];
        }

        return joined;
    }
}
