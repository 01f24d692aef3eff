using System.Globalization;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>Segments text in a script that is written without spaces, such as Chinese or Thai, into a lexicon's words.</summary>
internal static partial class WordSegmenter
{
    // The longest word that is looked up, in characters. A character here includes its combining marks.
    private const int MaxWordLength = 24;

    /// <summary>
    /// Returns the segmentation that leaves the fewest characters unknown and, among those, has the fewest words. Adjacent
    /// unknown characters form one token. A token in any other script is returned as it is.
    /// </summary>
    public static IEnumerable<TextToken> Split(Lexicon lexicon, TextToken token)
    {
        if (token.IsTag || !UnspacedScriptPattern().IsMatch(token.Word))
        {
            return [token];
        }

        // A graphemic lexicon lists no words, so it can only split at punctuation.
        if (lexicon.SpellsWords)
        {
            return ToTokens(ClauseBreakPattern().Split(token.Word));
        }

        if (lexicon.Find(token.Word).Count > 0)
        {
            return [token];
        }

        return ToTokens(ClauseBreakPattern().Split(token.Word).SelectMany(clause => SegmentClause(lexicon, clause)));
    }

    private static IEnumerable<TextToken> ToTokens(IEnumerable<string> words) =>
        words.Select(Tokenizer.Parse).Where(token => token.HasWord);

    private static List<string> SegmentClause(Lexicon lexicon, string text)
    {
        int[] offsets = [.. StringInfo.ParseCombiningCharacters(text), text.Length];
        int characterCount = offsets.Length - 1;
        string Substring(int start, int end) => text[offsets[start]..offsets[end]];

        // Dynamic programming from the right: best[i] is the best segmentation of the characters from i to the end.
        var best = new Segmentation[characterCount + 1];
        for (int start = characterCount - 1; start >= 0; start--)
        {
            best[start] = new Segmentation(best[start + 1].UnknownCount + 1, best[start + 1].WordCount, FirstWordEnd: null);
            int maxLength = Math.Min(MaxWordLength, lexicon.LongestWordFrom(text[offsets[start]]));
            for (int end = start + 1; end <= Math.Min(characterCount, start + maxLength); end++)
            {
                var candidate = new Segmentation(best[end].UnknownCount, best[end].WordCount + 1, end);
                if (candidate.IsNoWorseThan(best[start]) && lexicon.Find(Substring(start, end)).Count > 0)
                {
                    best[start] = candidate;
                }
            }
        }

        List<string> words = [];
        int position = 0;
        while (position < characterCount)
        {
            int end = best[position].FirstWordEnd ?? EndOfUnknownRun(best, position);
            words.Add(Substring(position, end));
            position = end;
        }

        return words;
    }

    private static int EndOfUnknownRun(Segmentation[] best, int start)
    {
        int nextWordStart = Array.FindIndex(best, start, segmentation => segmentation.FirstWordEnd is not null);
        return nextWordStart >= 0 ? nextWordStart : best.Length - 1;
    }

    // Matches a character of Thai, Lao, Myanmar, Khmer, kana or Han.
    [GeneratedRegex(@"[\u0E00-\u0EFF\u1000-\u109F\u1780-\u17FF\u3040-\u30FF\u3400-\u9FFF]")]
    private static partial Regex UnspacedScriptPattern();

    // Matches the zero-width space, and punctuation other than the marks that occur inside Latin words and numerals.
    [GeneratedRegex(@"[\u200B\p{P}-[.,'’%&:-]]+|[,:](?![0-9])")]
    private static partial Regex ClauseBreakPattern();

    /// <summary>The cost and first step of a segmentation of the end of a clause.</summary>
    /// <param name="UnknownCount">The number of characters that are in no lexicon word.</param>
    /// <param name="WordCount">The number of lexicon words.</param>
    /// <param name="FirstWordEnd">The position after the first word; null if the first character is unknown.</param>
    private readonly record struct Segmentation(int UnknownCount, int WordCount, int? FirstWordEnd)
    {
        public bool IsNoWorseThan(Segmentation other) =>
            UnknownCount < other.UnknownCount || (UnknownCount == other.UnknownCount && WordCount <= other.WordCount);
    }
}
