using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>
/// Finds the pronunciations of a transcript's tokens. It tries, in this order: the lexicon, with and without the token's
/// punctuation; the spoken forms of an English numeral or abbreviation; the parts of a hyphenated word; and G2P. The
/// readings of dates, units and the like are further variants.
/// </summary>
/// <param name="lexicon">The lexicon, whose <see cref="Lexicon.G2P"/> is used if it has one.</param>
/// <param name="tokens">The transcript's tokens.</param>
/// <param name="isMixedCase">False for a text that is all in capitals, where capitals are no sign of an acronym.</param>
internal sealed partial class TokenPronouncer(Lexicon lexicon, TextToken[] tokens, bool isMixedCase)
{
    /// <summary>The maximum number of pronunciations that a compound word gets from its parts.</summary>
    public const int MaxVariants = 16;

    private const int MaxParts = 32;
    private const int MaxVariantsPerSpokenForm = 4;
    private const int MaxReadingVariants = 48;

    private static readonly char[] Hyphens = ['-', '\u2010', '\u2011', '\u2012', '\u2013'];

    private readonly DotlessI dotlessI = new(Array.ConvertAll(tokens, token => token.Word));

    /// <summary>Returns the word of the token at this index. It has no pronunciations if every method fails.</summary>
    public TranscriptWord Pronounce(int index)
    {
        TextToken token = tokens[index];
        if (token.IsTag)
        {
            return new TranscriptWord(token.Word, lexicon.SpellsWords ? [] : lexicon.Find(token.Word));
        }

        if (lexicon.Speller is { } speller)
        {
            string spelling = speller.KeepsSigns ? dotlessI.Resolve(token.Word) : token.Word;
            string[] letters = speller.LettersOf(new TextToken(spelling, 0, spelling.Length));
            return new TranscriptWord(token.Word, letters.Length > 0 ? [new Pronunciation(letters)] : []);
        }

        TranscriptWord word = LookUp(token) ?? Derive(token);
        Pronunciation[] readings = [.. PronounceBackchannel(token.Word), .. PronounceReadings(index)];
        if (readings.Length == 0)
        {
            return word;
        }

        // A reading is likelier than a guess from the spelling.
        return word with
        {
            Pronunciations = Pronunciation.MergeDuplicates(
                word.IsGuessed ? readings.Concat(word.Pronunciations) : word.Pronunciations.Concat(readings)),
            IsGuessed = word.IsGuessed && EnglishAddresses.SpokenForms(token.Word).Any(),
        };
    }

    // Lists the spellings to look up, likeliest first. They differ in which of the token's punctuation they keep.
    private static IEnumerable<string> CandidateSpellings(TextToken token)
    {
        (string text, int start, int end, _) = token;
        int startWithApostrophe = start > 0 && Orthography.IsApostrophe(text[start - 1]) ? start - 1 : start;
        int endWithApostrophe = end < text.Length && Orthography.IsApostrophe(text[end]) ? end + 1 : end;
        bool fullStopFollows = end < text.Length && text[end] == '.';
        if (!fullStopFollows)
        {
            yield return text;
        }
        else if (token.Word.Contains('.'))
        {
            // "u.s." is an abbreviation wherever it stands, whereas "in." is "in" at the end of a sentence.
            yield return text[start..(end + 1)];
        }

        // An apostrophe on one side marks an elision or a possessive; one on each side is more likely a quotation.
        yield return text[startWithApostrophe..endWithApostrophe];
        yield return token.Word;
        yield return text[startWithApostrophe..end];
        yield return text[start..endWithApostrophe];
        if (fullStopFollows)
        {
            yield return text[start..(end + 1)];
            yield return text[..end];
            yield return text;
        }
    }

    private static Pronunciation[] PronounceCompound(string[] partTexts, Func<TextToken, IReadOnlyList<Pronunciation>> pronounce)
    {
        TextToken[] parts = [.. partTexts.Select(Tokenizer.Parse).Where(part => part.HasWord)];
        return parts.Length is < 2 or > MaxParts ? [] : ConcatenateVariants(parts.Select(pronounce));
    }

    // Returns the likeliest combinations of one variant from each part, best first. There are none if a part has no variant.
    private static Pronunciation[] ConcatenateVariants(IEnumerable<IReadOnlyList<Pronunciation>> parts)
    {
        Pronunciation[] prefixes = [new([])];
        foreach (IReadOnlyList<Pronunciation> partVariants in parts)
        {
            Pronunciation[] extended = Pronunciation.MergeDuplicates(
                from prefix in prefixes
                from variant in partVariants
                select new Pronunciation([.. prefix.Phones, .. variant.Phones], prefix.Probability * variant.Probability));
            prefixes = [.. extended.OrderByDescending(variant => variant.Probability).Take(MaxVariants)];
        }

        return prefixes;
    }

    // Matches the boundaries between the parts of a word such as mp3, R&D or and/or.
    [GeneratedRegex(@"(?<=[a-zA-Z])(?=[0-9&])|(?<=[0-9&])(?=[a-zA-Z])|[/_]")]
    private static partial Regex PartBoundaryPattern();

    // Pronounces a token that cannot be looked up, from its hyphenated parts or by G2P.
    private TranscriptWord Derive(TextToken token)
    {
        Pronunciation[] compound = PronounceCompound(token.Text.Split(Hyphens), part => LookUp(part)?.Pronunciations ?? []);
        if (compound.Length > 0 || lexicon.G2P is null)
        {
            return new TranscriptWord(token.Word, compound);
        }

        Pronunciation[] predicted = PredictByParts(token.Word);
        return new TranscriptWord(token.Word, predicted) { IsGuessed = predicted.Length > 0 };
    }

    // Takes the best variant of every spoken form before the second of any, so that the limit costs no form its place.
    private IEnumerable<Pronunciation> PronounceReadings(int index) => EnglishReadings.SpokenForms(tokens, index)
        .Distinct()
        .SelectMany(spokenForm => PronounceEnglishForms([spokenForm]).Index())
        .OrderBy(variant => variant.Index)
        .Select(variant => variant.Item)
        .Take(MaxReadingVariants);

    // A lexicon that lists the word knows better.
    private IEnumerable<Pronunciation> PronounceBackchannel(string word)
    {
        string[] patterns = EnglishBackchannels.PatternsOf(word);
        if (patterns.Length == 0 || lexicon.Find(word).Count > 0)
        {
            return [];
        }

        return PronounceEnglishWord(EnglishBackchannels.ModelWord)
            .Where(modelWord => modelWord.Phones.Count == EnglishBackchannels.ModelWord.Length)
            .Take(1)
            .SelectMany(_ => patterns, (modelWord, pattern) => EnglishBackchannels.Pronounce(pattern, modelWord));
    }

    // Finds the token in the lexicon, or expands it as an English numeral or abbreviation. Returns null if both fail.
    private TranscriptWord? LookUp(TextToken token)
    {
        foreach (string spelling in CandidateSpellings(token))
        {
            string resolved = dotlessI.Resolve(spelling);
            IReadOnlyList<Pronunciation> listed = lexicon.Find(resolved);
            if (listed.Count == 0 && resolved != spelling)
            {
                listed = lexicon.Find(spelling);
            }

            if (listed.Count > 0)
            {
                return new TranscriptWord(spelling, listed);
            }
        }

        IEnumerable<string> spokenForms = token.Word.Any(char.IsAsciiDigit)
            ? EnglishNumerals.SpokenForms(Orthography.NormalizePunctuation(token.Word))
            : EnglishAbbreviations.SpokenForms(token.Word);
        Pronunciation[] expanded = PronounceEnglishForms(spokenForms);
        return expanded.Length > 0 ? new TranscriptWord(token.Word, expanded) : null;
    }

    // Splits the word into parts, so that G2P is used only for those that cannot be looked up.
    private Pronunciation[] PredictByParts(string word)
    {
        List<string> parts = [];
        foreach (string part in word.Split(Hyphens))
        {
            if (LookUp(Tokenizer.Parse(part)) is null)
            {
                parts.AddRange(PartBoundaryPattern().Split(part));
            }
            else
            {
                parts.Add(part);
            }
        }

        return parts.Count > 1
            ? PronounceCompound([.. parts], part => LookUp(part)?.Pronunciations ?? PredictFromSpelling(part.Word))
            : PredictFromSpelling(word);
    }

    // Applies G2P. A possible English acronym also gets the names of its letters as a variant.
    private Pronunciation[] PredictFromSpelling(string word)
    {
        G2PPredictor g2p = lexicon.G2P!;
        List<Pronunciation> variants = [.. g2p.Predict(dotlessI.Resolve(word))];
        if (g2p.IsEnglish && EnglishAbbreviations.SpellOutInitials(word, isMixedCase) is { } letterNames)
        {
            variants.AddRange(PronounceEnglishForms([letterNames]));
        }

        return Pronunciation.MergeDuplicates(variants);
    }

    // No language is declared: a lexicon that can pronounce all the words of an English spoken form is taken for English.
    private Pronunciation[] PronounceEnglishForms(IEnumerable<string> spokenForms)
    {
        IEnumerable<Pronunciation> VariantsOf(string spokenForm) =>
            ConcatenateVariants(spokenForm.Split(' ').Select(PronounceEnglishWord)).Take(MaxVariantsPerSpokenForm);

        return Pronunciation.MergeDuplicates(spokenForms.SelectMany(VariantsOf));
    }

    private IReadOnlyList<Pronunciation> PronounceEnglishWord(string word)
    {
        IReadOnlyList<Pronunciation> listed = lexicon.Find(word);
        if (listed.Count == 0 && lexicon.G2P is { IsEnglish: true } g2p)
        {
            return g2p.Predict(word);
        }

        return listed;
    }
}
