using System.Globalization;
using System.Text;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Text;

/// <summary>Counts the characters that a graphemic lexicon drops from words, since any of them may be a letter.</summary>
internal static class DroppedCharacters
{
    private const int MaxCharactersShown = 30;

    // Brackets, quotation marks and dashes are known by their Unicode category.
    private const string PunctuationBeforeWord = "\"'`´¿¡.";
    private const string PunctuationInWord = ".,\u200C\u200D";
    private const string PunctuationAfterWord = "\"'`´.,;:!?·。、，；：！？،؛؟۔।॥።፣։";

    /// <summary>
    /// Returns a warning that lists the characters, the commonest first, or none if only ordinary punctuation is dropped.
    /// </summary>
    public static Problem[] Warn(Lexicon? lexicon, IEnumerable<IReadOnlyList<TranscriptPassage>> transcripts)
    {
        if (lexicon?.Speller is not { } speller)
        {
            return [];
        }

        KeyValuePair<Rune, int>[] counts =
        [
            .. transcripts
                .SelectMany(passages => lexicon.Tokenize(passages).Tokens)
                .SelectMany(token => DroppedFrom(token, speller))
                .CountBy(character => character)
                .OrderByDescending(count => count.Value),
        ];
        if (counts.Length == 0)
        {
            return [];
        }

        string list = string.Join(", ", counts.Take(MaxCharactersShown).Select(count => Describe(count.Key, count.Value)));
        string rest = counts.Length > MaxCharactersShown ? Invariant($", and {counts.Length - MaxCharactersShown} more") : "";
        string cause = $"these characters are dropped from words: {list}{rest}";
        return [Problem.Warning("the transcripts", cause, "if any are letters, train with --graphemes and --letters")];
    }

    // A numeral or a tag has no graphemes, and is reported as an unknown word instead.
    private static IEnumerable<Rune> DroppedFrom(TextToken token, GraphemeSpeller speller)
    {
        List<Rune> inside = [];
        return speller.LettersOf(token, inside.Add).Length == 0
            ? []
            :
            [
                .. Unusual(token.Text[..token.WordStart].EnumerateRunes(), PunctuationBeforeWord),
                .. Unusual(inside, PunctuationInWord),
                .. Unusual(token.Text[token.WordEnd..].EnumerateRunes(), PunctuationAfterWord),
            ];
    }

    private static IEnumerable<Rune> Unusual(IEnumerable<Rune> characters, string ordinary) => characters.Where(character =>
        !ordinary.Contains(character.ToString(), StringComparison.Ordinal)
        && Rune.GetUnicodeCategory(character) is not (UnicodeCategory.OpenPunctuation or UnicodeCategory.ClosePunctuation
            or UnicodeCategory.InitialQuotePunctuation or UnicodeCategory.FinalQuotePunctuation
            or UnicodeCategory.DashPunctuation));

    private static string Describe(Rune character, int count)
    {
        bool isVisible = Rune.GetUnicodeCategory(character) is not (UnicodeCategory.Control or UnicodeCategory.Format);
        return Invariant($"{(isVisible ? $"{character} " : "")}(U+{character.Value:X4}) {MessageText.Count(count, "time")}");
    }
}
