using System.Buffers;

namespace Sonant.Text;

/// <summary>
/// Decides which signs at the edges of a graphemic transcript's words are letters and not punctuation: declared letters,
/// apostrophes that stand for a glottal stop, and colons that mark length.
/// </summary>
internal static class EdgeLetters
{
    private const string Vowels = "aeiouyæøœɑɐɒəɛɜɤɨɪɯɔɵʉʊʌʏıαεηιουωаеиоуыэюя";

    private static readonly SearchValues<char> OpeningQuotes = SearchValues.Create("\"“„«‘'");

    /// <summary>Returns the transcript's tokens, with each word widened to take in the signs that are its letters.</summary>
    public static TextToken[] Include(IReadOnlyList<TextToken> tokens, GraphemeSpeller speller)
    {
        TextToken[] widened = [.. tokens.Select(token => IncludeDeclared(token, speller))];
        if (speller.Allows("'"))
        {
            IncludeApostrophes(widened);
        }

        if (speller.Allows(":"))
        {
            IncludeColons(widened);
        }

        return widened;
    }

    /// <summary>Widens the token's word over the declared letters that touch it.</summary>
    public static TextToken IncludeDeclared(TextToken token, GraphemeSpeller speller)
    {
        while (token.Before is [.., char before] && !token.IsTag && speller.IsDeclared(before))
        {
            token = token with { WordStart = token.WordStart - 1 };
        }

        while (token.After is [char after, ..] && !token.IsTag && speller.IsDeclared(after))
        {
            token = token with { WordEnd = token.WordEnd + 1 };
        }

        return token;
    }

    // An apostrophe that touches a word is a letter, unless it is one of a pair of quotation marks.
    private static void IncludeApostrophes(TextToken[] tokens)
    {
        (HashSet<int> opening, HashSet<int> closing) = FindQuotations(tokens);
        foreach ((int index, TextToken token) in tokens.Index().Where(pair => IsSpelled(pair.Item)))
        {
            // Of two apostrophes in a row, the outer is the quotation mark.
            int countBefore = token.Before.Length - token.Before.TrimEnd(Orthography.Apostrophes).Length;
            int countAfter = token.After.Length - token.After.TrimStart(Orthography.Apostrophes).Length;
            bool startsWithLetter = countBefore > (opening.Contains(index) ? 1 : 0);
            bool endsWithLetter = countAfter > (closing.Contains(index) ? 1 : 0);
            tokens[index] = token with
            {
                WordStart = token.WordStart - (startsWithLetter ? 1 : 0),
                WordEnd = token.WordEnd + (endsWithLetter ? 1 : 0),
            };
        }
    }

    // Returns the tokens that open a quotation, and those that close one with a mark that touches the word. Such a mark must be
    // in the sentence of the opening one. A mark that follows other punctuation closes a quotation of any length.
    private static (HashSet<int> Opening, HashSet<int> Closing) FindQuotations(TextToken[] tokens)
    {
        HashSet<int> opening = [], closing = [];
        int? opener = null;
        bool sentenceEnded = false;

        // German opens a quotation with the low mark, and closes it with the one that elsewhere opens.
        bool opensLow = false;
        foreach ((int index, TextToken token) in tokens.Index())
        {
            opensLow |= token.Before.Contains('‚');
            bool mayClose = token.After.ContainsAny('\'', '’') || (opensLow && token.After.Contains('‘'));
            bool touchesWord = mayClose && Orthography.IsApostrophe(token.After[0]);
            bool continuesCapitalised = opener is { } first && !sentenceEnded && IsCapitalised(tokens[first]);
            if (token.Before.ContainsAny("'‘`‚") && (!continuesCapitalised || touchesWord))
            {
                opener = index;
                sentenceEnded = false;
            }

            if (opener is { } start && mayClose && !(touchesWord && sentenceEnded))
            {
                opening.Add(start);
                opener = null;
                if (touchesWord)
                {
                    closing.Add(index);
                }
            }

            sentenceEnded |= token.After.ContainsAny(".!?");
        }

        return (opening, closing);
    }

    // A colon inside a word shows that the orthography marks length so, and then every final colon is a letter. Without that
    // evidence, one final colon that looks like punctuation shows that they all are.
    private static void IncludeColons(TextToken[] tokens)
    {
        int[] withFinalColon =
            [.. Enumerable.Range(0, tokens.Length).Where(i => tokens[i].After is [':', ..] && IsSpelled(tokens[i]))];
        bool marksLength = withFinalColon.Length > 0
            && (tokens.Any(HasInnerColon) || withFinalColon.All(i => MayMarkLength(tokens, i)));
        foreach (int i in withFinalColon.Where(i => marksLength && !IntroducesQuotation(tokens, i)))
        {
            tokens[i] = tokens[i] with { WordEnd = tokens[i].WordEnd + 1 };
        }
    }

    private static bool HasInnerColon(TextToken token) =>
        IsSpelled(token) && token.Word.Contains(':') && !token.Word.Contains(":/", StringComparison.Ordinal);

    // Punctuation never follows a sentence's colon. Otherwise the colon must follow a vowel, between words in lower case.
    private static bool MayMarkLength(TextToken[] tokens, int index)
    {
        TextToken token = tokens[index];
        bool nextIsLowerCase = index + 1 == tokens.Length || (IsSpelled(tokens[index + 1]) && !IsCapitalised(tokens[index + 1]));
        char lastLetter = Orthography.ToNfd(token.Word).LastOrDefault(char.IsLetter);
        return token.After.Length > 1 || (Vowels.Contains(lastLetter) && !IsCapitalised(token) && nextIsLowerCase);
    }

    private static bool IntroducesQuotation(TextToken[] tokens, int index) =>
        tokens[index].After.Length == 1 && index + 1 < tokens.Length && tokens[index + 1].Before.ContainsAny(OpeningQuotes);

    private static bool IsSpelled(TextToken token) => token.HasWord && !token.IsTag && !char.IsDigit(token.Text[token.WordStart]);

    private static bool IsCapitalised(TextToken token) => token.HasWord && char.IsUpper(token.Text[token.WordStart]);
}
