using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>A stretch of text between spaces. Its word runs from <paramref name="WordStart"/> to <paramref name="WordEnd"/>.</summary>
/// <param name="Text">The token with its punctuation.</param>
/// <param name="WordStart">The index of the word's first character.</param>
/// <param name="WordEnd">The index after the word's last character.</param>
/// <param name="IsTag">True when the word is in brackets, which are then part of it: <c>[laughs]</c>.</param>
internal readonly record struct TextToken(string Text, int WordStart, int WordEnd, bool IsTag = false)
{
    public string Word => Text[WordStart..WordEnd];
}

/// <summary>Splits text into words, for transcripts and language models alike.</summary>
internal static partial class Tokenizer
{
    /// <summary>
    /// Splits at white space, long dashes and ellipses, but not within a note in square brackets. Tokens of punctuation alone are
    /// left out.
    /// </summary>
    public static IEnumerable<TextToken> Split(string text)
    {
        // An underscore for each space keeps a note one word, in any format.
        text = Orthography.ToNfc(text);
        text = text.Contains('[') ? BracketedNotePattern().Replace(text, note => $" {string.Join('_', SplitAtWhiteSpace(note.Value))} ") : text;
        foreach (string field in SplitAtWhiteSpace(text))
        {
            TextToken whole = Parse(field);
            IEnumerable<TextToken> tokens = whole.IsTag || !WordBreakPattern().IsMatch(field) ? [whole] : WordBreakPattern().Split(field).Select(Parse);
            foreach (TextToken token in tokens.Where(token => token.WordEnd > token.WordStart))
            {
                yield return token;
            }
        }
    }

    /// <summary>Finds the word in a token.</summary>
    public static TextToken Parse(string text)
    {
        int start = 0, end = text.Length;
        while (start < end && Rune.TryGetRuneAt(text, start, out Rune first) && IsPunctuation(first))
        {
            start += first.Utf16SequenceLength;
        }

        while (start < end && LastRune(text.AsSpan(0, end)) is var last && IsPunctuation(last))
        {
            end -= last.Utf16SequenceLength;
        }

        int open = text.AsSpan(0, start).IndexOfAny("[<{");
        if (open >= 0 && start < end)
        {
            int close = text.LastIndexOf(text[open] switch { '[' => ']', '<' => '>', _ => '}' });
            if (close >= end)
            {
                return new TextToken(text, open, close + 1, IsTag: true);
            }
        }

        return new TextToken(text, start, end);
    }

    private static string[] SplitAtWhiteSpace(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static Rune LastRune(ReadOnlySpan<char> text)
    {
        Rune.DecodeLastFromUtf16(text, out Rune last, out _);
        return last;
    }

    private static bool IsPunctuation(Rune rune) => rune.Value switch
    {
        // Unicode calls these punctuation, but they are read aloud.
        '&' or '%' or '@' => false,

        // And these symbols, but transcripts use them as quotation marks, brackets and cues.
        '`' or '´' or '<' or '>' or '|' or '~' or '^' or '♪' or '♫' => true,
        _ => Rune.IsPunctuation(rune) || Rune.GetUnicodeCategory(rune) is UnicodeCategory.Format or UnicodeCategory.Control,
    };

    [GeneratedRegex(@"[—―…]|-{2,}|\.{3,}")]
    private static partial Regex WordBreakPattern();

    [GeneratedRegex(@"\[\p{L}[^\[\]\s]{0,40}(?: +[^\[\]\s]{1,40}){1,11}\]")]
    private static partial Regex BracketedNotePattern();
}
