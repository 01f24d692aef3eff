using System.Globalization;
using System.Text;

namespace Sonant.Text;

/// <summary>Splits words into graphemes, which are the phones of a graphemic lexicon and the input of G2P.</summary>
internal static class GraphemeSpeller
{
    // Shared strings save an allocation for each ASCII letter.
    private static readonly string[] AsciiLetters = [.. Enumerable.Range(0, 128).Select(char.ConvertFromUtf32)];

    /// <summary>Returns one pronunciation whose phones are the word's letters, or none if the word has no letters.</summary>
    public static Pronunciation[] Spell(string word)
    {
        string[] letters = LettersOf(word);
        return letters.Length > 0 ? [new Pronunciation(letters)] : [];
    }

    /// <summary>
    /// Returns the word's letters in lower case, each with its combining marks. The result is empty for a tag such as
    /// <c>[noise]</c> and for a numeral, whose characters say nothing about their sound.
    /// </summary>
    public static string[] LettersOf(string word)
    {
        TextToken token = Tokenizer.Parse(Orthography.ToNfc(word));
        if (token.IsTag)
        {
            return [];
        }

        List<string> letters = [];
        bool baseIsLetter = false;
        foreach (Rune rune in Orthography.LookupKey(token.Word).EnumerateRunes())
        {
            if (Rune.IsNumber(rune) && letters.Count == 0)
            {
                return [];
            }

            if (!IsCombiningMark(rune))
            {
                // A digit after a letter is kept, because it marks a tone or is a letter of a practical orthography.
                baseIsLetter = Rune.IsLetterOrDigit(rune) || rune.Value == '\'';
                if (baseIsLetter)
                {
                    letters.Add(rune.IsAscii ? AsciiLetters[rune.Value] : rune.ToString());
                }
            }
            else if (baseIsLetter)
            {
                letters[^1] += rune.ToString();
            }
        }

        return [.. letters];
    }

    private static bool IsCombiningMark(Rune rune) => Rune.GetUnicodeCategory(rune)
        is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark or UnicodeCategory.EnclosingMark;
}
