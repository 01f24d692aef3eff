using System.Globalization;
using System.Text;

namespace Sonant.Text;

/// <summary>Takes a word's letters for its phones.</summary>
internal static class GraphemeSpeller
{
    private static readonly string[] AsciiLetters = [.. Enumerable.Range(0, 128).Select(char.ConvertFromUtf32)];

    /// <summary>Each lower-case letter with its combining marks. Tags and numerals have no spelling to go by.</summary>
    public static Pronunciation[] Spell(string word)
    {
        TextToken token = Tokenizer.Parse(Orthography.ToNfc(word));
        if (token.IsTag)
        {
            return [];
        }

        List<string> units = [];
        bool takesMarks = false;
        foreach (Rune rune in Orthography.LookupKey(token.Word).EnumerateRunes())
        {
            if (Rune.IsNumber(rune) && units.Count == 0)
            {
                return [];
            }

            if (!IsCombiningMark(rune))
            {
                // After a letter, a digit is a tone or a letter of a practical orthography.
                takesMarks = Rune.IsLetterOrDigit(rune) || rune.Value == '\'';
                if (takesMarks)
                {
                    units.Add(rune.IsAscii ? AsciiLetters[rune.Value] : rune.ToString());
                }
            }
            else if (takesMarks)
            {
                units[^1] += rune.ToString();
            }
        }

        return units.Count == 0 ? [] : [new Pronunciation([.. units])];
    }

    private static bool IsCombiningMark(Rune rune) => Rune.GetUnicodeCategory(rune)
        is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark or UnicodeCategory.EnclosingMark;
}
