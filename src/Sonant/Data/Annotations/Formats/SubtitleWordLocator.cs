using System.Globalization;

namespace Sonant.Annotations;

/// <summary>An aligned word's place in the texts that it came from.</summary>
/// <param name="Word">The word with its times.</param>
/// <param name="TextIndex">Which of the texts holds the word.</param>
/// <param name="Typed">The part of that text that belongs to the word: itself, its punctuation and any space after it.</param>
internal sealed record LocatedWord(Interval Word, int TextIndex, string Typed);

/// <summary>
/// Finds aligned words in the texts that they came from. The texts may have words that were not aligned, such as notes or
/// sentences that were not said. Words are compared by their letters, since a label lacks some of the typed punctuation.
/// </summary>
internal sealed class SubtitleWordLocator
{
    // A place is certain once this many letters of the next words follow on from it.
    private const int CertainLetterCount = 32;

    // The most places that are tried for one word, which keeps the cost linear.
    private const int MaxCandidates = 500;

    private readonly IReadOnlyList<string> texts;

    // The letters of all the texts in a row, and the place of each.
    private readonly string letters;
    private readonly List<(int Text, int Offset)> places = [];

    public SubtitleWordLocator(IReadOnlyList<string> texts)
    {
        this.texts = texts;
        letters = string.Concat(texts.Select(LettersOf));
        for (int text = 0; text < texts.Count; text++)
        {
            places.AddRange(Enumerable.Range(0, texts[text].Length).Where(i => IsLetter(texts[text][i])).Select(i => (text, i)));
        }
    }

    /// <summary>Whether the text has a mark that ends a sentence, and no letter after it.</summary>
    public static bool EndsSentence(string text) =>
        text.Reverse().TakeWhile(character => !IsLetter(character)).Any(".?!…。？！؟।".Contains);

    /// <summary>The words that have letters, with their places. Null if the texts do not hold the words in this order.</summary>
    public List<LocatedWord>? Locate(IEnumerable<Interval> intervals)
    {
        Interval[] words = [.. intervals.Where(word => word.Label.Any(IsLetter))];
        string[] spellings = Array.ConvertAll(words, word => LettersOf(word.Label));
        if (FindLatestStarts(spellings) is not { } latestStarts)
        {
            return null;
        }

        string allSpellings = string.Concat(spellings);
        List<LocatedWord> located = [];
        int cursor = 0;
        int lettersDone = 0;
        for (int i = 0; i < words.Length; i++)
        {
            ReadOnlySpan<char> upcoming = allSpellings.AsSpan(lettersDone);
            int start = ChooseStart(spellings[i], upcoming, cursor, latestStarts[i]);
            cursor = start + spellings[i].Length;
            lettersDone += spellings[i].Length;
            if (places[start].Text != places[cursor - 1].Text)
            {
                return null;
            }

            string typed = texts[places[start].Text][StartOfWordAt(start)..EndOfWordAt(cursor - 1)];
            located.Add(new LocatedWord(words[i], places[start].Text, typed));
        }

        return located;
    }

    // Digits and symbols count as letters, and so do the marks of punctuation that are read aloud.
    private static bool IsLetter(char character) =>
        character is '&' or '%' or '@'
        || !(char.IsWhiteSpace(character) || char.IsPunctuation(character) || character is '♪' or '♫' or '<' or '>');

    private static string LettersOf(string text) => string.Concat(text.Where(IsLetter).Select(char.ToLowerInvariant));

    // Where the punctuation and spaces between two words pass from the first word to the second.
    private static int DivideGap(ReadOnlySpan<char> gap)
    {
        for (int i = 0; i < gap.Length; i++)
        {
            bool followsSpace = i > 0 && char.IsWhiteSpace(gap[i - 1]);
            bool isOpening = char.GetUnicodeCategory(gap[i]) == UnicodeCategory.OpenPunctuation;
            if (isOpening || (followsSpace && gap[i] == '«'))
            {
                return i;
            }
        }

        int lastSpace = gap.LastIndexOfAny(" \t\n");
        return lastSpace >= 0 ? lastSpace + 1 : gap.Length;
    }

    // The last letter at which each word can start and still leave room for the words after it.
    private int[]? FindLatestStarts(string[] spellings)
    {
        int[] starts = new int[spellings.Length];
        int limit = letters.Length;
        for (int i = spellings.Length - 1; i >= 0 && limit >= 0; i--)
        {
            limit = letters.AsSpan(0, limit).LastIndexOf(spellings[i]);
            starts[i] = limit;
        }

        return limit >= 0 ? starts : null;
    }

    // A word that continues a sentence is taken where it stands. Any other may come after text that was not said, and so is taken
    // where most of the upcoming letters follow on.
    private int ChooseStart(string spelling, ReadOnlySpan<char> upcoming, int earliest, int latest)
    {
        if (letters.AsSpan(earliest).StartsWith(spelling) && HasGapBefore(earliest) && !EndsSentence(GapBefore(earliest)))
        {
            return earliest;
        }

        upcoming = upcoming[..Math.Min(upcoming.Length, CertainLetterCount)];
        (int Start, int Length) best = (latest, -1);
        int start = earliest;
        for (int tried = 0; tried < MaxCandidates && start <= latest && best.Length < upcoming.Length; tried++)
        {
            start += letters.AsSpan(start).IndexOf(spelling);
            int length = letters.AsSpan(start).CommonPrefixLength(upcoming);
            if (length > best.Length)
            {
                best = (start, length);
            }

            start++;
        }

        return best.Start;
    }

    // Whether the letter has another before it in the same text. The gap between them may be empty.
    private bool HasGapBefore(int letter) =>
        letter > 0 && letter < places.Count && places[letter - 1].Text == places[letter].Text;

    private string GapBefore(int letter) => texts[places[letter].Text][(places[letter - 1].Offset + 1)..places[letter].Offset];

    private int StartOfWordAt(int firstLetter) =>
        HasGapBefore(firstLetter) ? places[firstLetter - 1].Offset + 1 + DivideGap(GapBefore(firstLetter)) : 0;

    private int EndOfWordAt(int lastLetter) =>
        HasGapBefore(lastLetter + 1) ? StartOfWordAt(lastLetter + 1) : texts[places[lastLetter].Text].Length;
}
