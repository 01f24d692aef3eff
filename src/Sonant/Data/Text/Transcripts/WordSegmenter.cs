using System.Globalization;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>Divides text in a script that is written without spaces into the words of a lexicon.</summary>
internal static partial class WordSegmenter
{
    private const int MaxWordLength = 24;

    /// <summary>
    /// The division that leaves the fewest letters unknown, and then has the fewest words. Unknown letters that are adjacent stay
    /// together. A token of any other script is returned as it is.
    /// </summary>
    public static IEnumerable<TextToken> Split(Lexicon lexicon, TextToken token) =>
        token.IsTag || !UnspacedScriptPattern().IsMatch(token.Word) || (!lexicon.SpellsWords && lexicon.Find(token.Word).Count > 0)
            ? [token]
            : ClauseBreakPattern().Split(token.Word).SelectMany(clause => lexicon.SpellsWords ? [clause] : SegmentClause(lexicon, clause))
                .Select(Tokenizer.Parse).Where(word => word.WordEnd > word.WordStart);

    private static List<string> SegmentClause(Lexicon lexicon, string text)
    {
        int[] places = [.. StringInfo.ParseCombiningCharacters(text), text.Length];

        // For each place, the best division of the rest, and the place where its first word ends if that word is known.
        var best = new (int Unknown, int Words, int? End)[places.Length];
        for (int start = places.Length - 2; start >= 0; start--)
        {
            best[start] = (best[start + 1].Unknown + 1, best[start + 1].Words, null);
            for (int end = start + 1; end < Math.Min(places.Length, start + MaxWordLength + 1); end++)
            {
                if ((best[end].Unknown, best[end].Words + 1).CompareTo((best[start].Unknown, best[start].Words)) <= 0
                    && lexicon.Find(text[places[start]..places[end]]).Count > 0)
                {
                    best[start] = (best[end].Unknown, best[end].Words + 1, end);
                }
            }
        }

        List<string> words = [];
        for (int start = 0, end; start < places.Length - 1; start = end)
        {
            int known = Array.FindIndex(best, start, rest => rest.End is not null);
            end = best[start].End ?? (known >= 0 ? known : places.Length - 1);
            words.Add(text[places[start]..places[end]]);
        }

        return words;
    }

    // Thai and Lao, Myanmar, Khmer, kana, and Han.
    [GeneratedRegex(@"[\u0E00-\u0EFF\u1000-\u109F\u1780-\u17FF\u3040-\u30FF\u3400-\u9FFF]")]
    private static partial Regex UnspacedScriptPattern();

    // Punctuation that is not that of Latin words and numerals, and the space of no width.
    [GeneratedRegex(@"[\u200B\p{P}-[.,'’%&:-]]+|[,:](?![0-9])")]
    private static partial Regex ClauseBreakPattern();
}
