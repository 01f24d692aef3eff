using System.Globalization;
using Sonant.IO;

namespace Sonant.Text;

/// <summary>
/// The column layout of a lexicon file, inferred from all of its lines. One line is not enough: in <c>word 1 m</c>, the 1 is
/// a probability in one file and an X-SAMPA vowel in another.
/// </summary>
internal sealed class LexiconLayout
{
    // The pronunciation's probability and three silence statistics, as Kaldi and the Montreal Forced Aligner write them.
    private const int ColumnsWithSilence = 4;

    // In a file without real numbers, a second field "1" is a probability only if this fraction of the lines have it.
    private const double MinFractionOfOnes = 0.9;

    // Spaces separate the phones if more than this fraction of the lines have a space. Otherwise tabs may separate them.
    private const double MinFractionWithSpaces = 0.1;

    // True for Kaldi's lexiconp.txt.
    private readonly bool everyLineHasProbability;

    // True for the Montreal Forced Aligner's files, where any line may have probabilities and a tab follows each.
    private readonly bool tabAfterProbability;

    private readonly bool hasSpacesBetweenPhones;

    public LexiconLayout(List<TextLine> lines)
    {
        // Count the lines whose second field could be a probability. A "tabbed" field is one that a tab follows.
        int tabbedWords = 0;
        int realNumbers = 0, tabbedRealNumbers = 0;
        int ones = 0, tabbedOnes = 0;
        foreach (TextLine line in lines)
        {
            if (line.Text.Contains('\t') && FieldEndsWithTab(line.Text, 0, out _))
            {
                tabbedWords++;
            }

            bool isTabbed = FieldEndsWithTab(line.Text, 1, out ReadOnlySpan<char> secondField);
            if (IsRealNumber(secondField))
            {
                realNumbers++;
                tabbedRealNumbers += isTabbed ? 1 : 0;
            }
            else if (secondField is "1")
            {
                ones++;
                tabbedOnes += isTabbed ? 1 : 0;
            }
        }

        bool probabilitiesAreTheRule;
        if (realNumbers > 0)
        {
            probabilitiesAreTheRule = realNumbers + ones > lines.Count / 2;
            tabAfterProbability = tabbedRealNumbers > realNumbers / 2;
        }
        else
        {
            probabilitiesAreTheRule = ones >= MinFractionOfOnes * lines.Count;
            tabAfterProbability = probabilitiesAreTheRule && tabbedOnes > ones / 2;
        }

        everyLineHasProbability = probabilitiesAreTheRule && !tabAfterProbability;
        HasTabAfterWord = tabbedWords > lines.Count / 2;
        hasSpacesBetweenPhones = lines.Count(line => line.Text.Contains(' ')) > MinFractionWithSpaces * lines.Count;
    }

    /// <summary>True when a tab follows the word on more than half of the lines.</summary>
    public bool HasTabAfterWord { get; }

    /// <summary>Tells whether the white space after one field of a line includes a tab.</summary>
    /// <param name="line">A trimmed line.</param>
    /// <param name="index">The field's position, counted from 0.</param>
    /// <param name="field">The field's text, which is empty if the line has too few fields.</param>
    public static bool FieldEndsWithTab(ReadOnlySpan<char> line, int index, out ReadOnlySpan<char> field)
    {
        int length = 0;
        while (length < line.Length && !char.IsWhiteSpace(line[length]))
        {
            length++;
        }

        ReadOnlySpan<char> laterFields = line[length..].TrimStart();
        if (index > 0)
        {
            return FieldEndsWithTab(laterFields, index - 1, out field);
        }

        field = line[..length];
        ReadOnlySpan<char> separator = line[length..^laterFields.Length];
        return separator.Contains('\t');
    }

    /// <summary>True for a number with a point, a sign or an exponent. Unlike a plain digit, it cannot be a phone.</summary>
    public static bool IsRealNumber(ReadOnlySpan<char> field) =>
        field is [(>= '0' and <= '9') or '.' or '-', .., >= '0' and <= '9']
        && field.ContainsAnyExceptInRange('0', '9')
        && !double.IsNaN(ParseNumber(field.ToString()));

    /// <summary>Parses a number that has a decimal point or a decimal comma. Returns NaN for any other text.</summary>
    public static double ParseNumber(string field) =>
        double.TryParse(field.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : double.NaN;

    /// <summary>Counts the probabilities between a line's word and its phones: up to 4 with those for silence.</summary>
    public int CountProbabilityColumns(string line, ReadOnlySpan<string> afterWord)
    {
        bool expectsProbability = everyLineHasProbability || (tabAfterProbability && FieldEndsWithTab(line, 1, out _));
        if (afterWord.IsEmpty || !(expectsProbability || IsRealNumber(afterWord[0])))
        {
            return 0;
        }

        // A plain digit could be a phone, so it counts only before a real number or a tab, or as the last of all four columns.
        int count = 1;
        for (int i = 1; i < Math.Min(afterWord.Length, ColumnsWithSilence) && !double.IsNaN(ParseNumber(afterWord[i])); i++)
        {
            bool isLastColumn = i == ColumnsWithSilence - 1;
            bool endsCell = (hasSpacesBetweenPhones || isLastColumn) && FieldEndsWithTab(line, i + 1, out _);
            if (IsRealNumber(afterWord[i]) || endsCell || (isLastColumn && count > 1))
            {
                count = i + 1;
            }
        }

        return count;
    }

    /// <summary>Returns the tab-separated cells that a line's phones would span, or nothing if they are one cell.</summary>
    /// <param name="line">A trimmed line.</param>
    /// <param name="firstPhone">The position of the first phone among the line's fields, counted from 0.</param>
    public string[] FindExtraColumns(string line, int firstPhone)
    {
        if (!hasSpacesBetweenPhones || !line.Contains('\t'))
        {
            return [];
        }

        string phones = line.Split((char[]?)null, firstPhone + 1, StringSplitOptions.RemoveEmptyEntries)[^1];
        const StringSplitOptions NonBlank = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        return phones.Contains('\t') ? phones.Split('\t', NonBlank) : [];
    }
}
