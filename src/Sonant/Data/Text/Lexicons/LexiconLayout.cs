using System.Globalization;
using Sonant.IO;

namespace Sonant.Text;

/// <summary>
/// How a lexicon file's columns are laid out. A line alone cannot tell: in <c>word 1 m</c>, the 1 is a probability in one
/// file and an X-SAMPA vowel in another.
/// </summary>
internal sealed class LexiconLayout
{
    // Kaldi's lexiconp.txt: every line has a probability.
    private readonly bool everyLineHasProbability;

    // The Montreal Forced Aligner: any line may have probabilities, and a tab follows each.
    private readonly bool tabAfterProbability;

    public LexiconLayout(List<TextLine> lines)
    {
        int tabbedWords = 0, fractions = 0, tabbedFractions = 0, ones = 0, tabbedOnes = 0;
        foreach (TextLine line in lines)
        {
            tabbedWords += line.Text.Contains('\t') && FieldEndsWithTab(line.Text, 0, out _) ? 1 : 0;
            int tabbed = FieldEndsWithTab(line.Text, 1, out ReadOnlySpan<char> second) ? 1 : 0;
            if (IsRealNumber(second))
            {
                (fractions, tabbedFractions) = (fractions + 1, tabbedFractions + tabbed);
            }
            else if (second is "1")
            {
                (ones, tabbedOnes) = (ones + 1, tabbedOnes + tabbed);
            }
        }

        bool usual = fractions > 0 ? fractions + ones > lines.Count / 2 : ones >= 0.9 * lines.Count;
        HasTabAfterWord = tabbedWords > lines.Count / 2;
        tabAfterProbability = fractions > 0 ? tabbedFractions > fractions / 2 : usual && tabbedOnes > ones / 2;
        everyLineHasProbability = usual && !tabAfterProbability;
    }

    /// <summary>True when a tab, as a rule, ends the word.</summary>
    public bool HasTabAfterWord { get; }

    /// <summary>Finds a line's field, which is empty if there are too few, and tells whether a tab follows it.</summary>
    public static bool FieldEndsWithTab(ReadOnlySpan<char> line, int index, out ReadOnlySpan<char> field)
    {
        int length = 0;
        while (length < line.Length && !char.IsWhiteSpace(line[length]))
        {
            length++;
        }

        ReadOnlySpan<char> rest = line[length..].TrimStart();
        field = line[..length];
        return index > 0 ? FieldEndsWithTab(rest, index - 1, out field) : line[length..^rest.Length].Contains('\t');
    }

    /// <summary>A number with a point, a sign or an exponent, which no phone set has among its phones.</summary>
    public static bool IsRealNumber(ReadOnlySpan<char> field) =>
        field is [(>= '0' and <= '9') or '.' or '-', .., >= '0' and <= '9']
        && field.ContainsAnyExceptInRange('0', '9')
        && !double.IsNaN(ParseNumber(field.ToString()));

    /// <summary>The value, with a decimal point or comma, or NaN.</summary>
    public static double ParseNumber(string field) =>
        double.TryParse(field.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : double.NaN;

    /// <summary>How many fields after the word are probabilities: 0, 1, or 4 with those for silence.</summary>
    public int CountProbabilityColumns(string line, ReadOnlySpan<string> afterWord)
    {
        bool expected = everyLineHasProbability || (tabAfterProbability && FieldEndsWithTab(line, 1, out _));
        if (afterWord.IsEmpty || !(expected || IsRealNumber(afterWord[0])))
        {
            return 0;
        }

        string[] more = afterWord.Length >= 4 ? [.. afterWord[1..4]] : [];
        bool forSilence = more.Length > 0 && !more.Any(field => double.IsNaN(ParseNumber(field)))
            && (more.Any(field => IsRealNumber(field)) || FieldEndsWithTab(line, 4, out _));
        return forSilence ? 4 : 1;
    }
}
