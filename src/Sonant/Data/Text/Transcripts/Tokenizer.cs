using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>Splits text into words, in the same way for transcripts and for language-model text.</summary>
internal static partial class Tokenizer
{
    /// <summary>
    /// Splits at white space, long dashes and ellipses, but not within a note in square brackets. Tokens of punctuation alone are
    /// left out.
    /// </summary>
    public static IEnumerable<TextToken> Split(string text)
    {
        foreach (string field in SplitAtWhiteSpace(JoinBracketedNotes(Orthography.ToNfc(text))))
        {
            foreach (TextToken token in SplitAtWordBreaks(field))
            {
                if (token.HasWord)
                {
                    yield return token;
                }
            }
        }
    }

    /// <summary>Finds the word in a token by skipping the punctuation at both ends. A tag keeps its brackets.</summary>
    public static TextToken Parse(string text)
    {
        int start = 0;
        while (start < text.Length && Rune.TryGetRuneAt(text, start, out Rune first) && IsPunctuation(first))
        {
            start += first.Utf16SequenceLength;
        }

        int end = text.Length;
        while (start < end)
        {
            Rune.DecodeLastFromUtf16(text.AsSpan(0, end), out Rune last, out _);
            if (!IsPunctuation(last))
            {
                break;
            }

            end -= last.Utf16SequenceLength;
        }

        int open = text.AsSpan(0, start).IndexOfAny("[<{");
        if (open >= 0 && start < end)
        {
            int close = text.LastIndexOf(ClosingBracketOf(text[open]));
            if (close >= end)
            {
                return new TextToken(text, open, close + 1, IsTag: true);
            }
        }

        return new TextToken(text, start, end);
    }

    // Turns "[door slams]" into "[door_slams]", which stays one word in every output format.
    private static string JoinBracketedNotes(string text)
    {
        if (!text.Contains('['))
        {
            return text;
        }

        return BracketedNotePattern().Replace(text, note => $" {string.Join('_', SplitAtWhiteSpace(note.Value))} ");
    }

    private static IEnumerable<TextToken> SplitAtWordBreaks(string field)
    {
        TextToken whole = Parse(field);
        if (whole.IsTag || !WordBreakPattern().IsMatch(field))
        {
            return [whole];
        }

        return WordBreakPattern().Split(field).Select(Parse);
    }

    private static string[] SplitAtWhiteSpace(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static char ClosingBracketOf(char opening) => opening switch
    {
        '[' => ']',
        '<' => '>',
        _ => '}',
    };

    private static bool IsPunctuation(Rune rune) => rune.Value switch
    {
        // Unicode calls these punctuation, but they are read aloud.
        '&' or '%' or '@' => false,

        // Unicode calls these symbols, but transcripts use them as quotation marks, brackets and cues.
        '`' or '´' or '<' or '>' or '|' or '~' or '^' or '♪' or '♫' => true,
        _ => Rune.IsPunctuation(rune) || Rune.GetUnicodeCategory(rune) is UnicodeCategory.Format or UnicodeCategory.Control,
    };

    // Matches a long dash or an ellipsis, as one character or typed as several.
    [GeneratedRegex(@"[—―…]|-{2,}|\.{3,}")]
    private static partial Regex WordBreakPattern();

    // Matches 2 to 12 words in square brackets, the first of which begins with a letter.
    [GeneratedRegex(@"\[\p{L}[^\[\]\s]{0,40}(?: +[^\[\]\s]{1,40}){1,11}\]")]
    private static partial Regex BracketedNotePattern();
}
