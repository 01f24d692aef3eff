using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Vectors;

/// <summary>
/// Reads LIBSVM's sparse format: on each line a label and then <c>index:value</c> pairs. A feature that is left out is zero.
/// </summary>
internal static partial class LibSvmReader
{
    /// <summary>True when there are pairs in at least half of the lines that hold more than a label.</summary>
    public static bool MatchesFormat(List<TextLine> lines)
    {
        int linesWithPairs = lines.Count(line => LineStartPattern().IsMatch(line.Text));
        return linesWithPairs > 0 && 2 * linesWithPairs >= lines.Count(line => line.SplitFields().Length > 1);
    }

    /// <param name="path">The file, for messages.</param>
    /// <param name="lines">The file's lines, a vector each.</param>
    /// <param name="expected">The layout of a classifier's training file, or null if this file is for training.</param>
    /// <exception cref="InputException">A line is malformed, or there are too many values.</exception>
    public static VectorSet Read(string path, IEnumerable<TextLine> lines, VectorFileLayout? expected)
    {
        // The pairs of all the vectors lie one after another, and each vector's pairs end at its entry in pairEnds.
        var pairs = new StructList<(int Index, float Value)>();
        List<int> pairEnds = [];
        List<string> labels = [];
        int minIndex = 1;
        int maxIndex = 1;
        int? firstLineWithUnknownIndex = null;
        foreach (TextLine line in lines)
        {
            int firstPair = pairs.Count;
            if (ReadLine(line, path, pairs) is { } label)
            {
                labels.Add(label);
            }

            pairEnds.Add(pairs.Count);
            bool needsLabels = labels.Count > 0 || expected is null;
            if (needsLabels && labels.Count != pairEnds.Count)
            {
                throw new InputException(path, "some lines have no label", "start every line with its label", line.Number);
            }

            if (pairs.Count > firstPair)
            {
                minIndex = Math.Min(minIndex, pairs[firstPair].Index);
                maxIndex = Math.Max(maxIndex, pairs[pairs.Count - 1].Index);
            }

            if (expected is not null && minIndex < expected.FirstIndex)
            {
                const string Cause = "the indices start at 0, and those in training started at 1";
                throw new InputException(path, Cause, "number both files alike", line.Number);
            }

            if (expected is not null && maxIndex >= expected.FirstIndex + expected.Dimension)
            {
                firstLineWithUnknownIndex ??= line.Number;
            }

            VectorParsing.CheckSizeLimits(pairEnds.Count, expected?.Dimension ?? (maxIndex + 1L - minIndex), path, line.Number);
        }

        VectorFileLayout layout = expected ?? new VectorFileLayout(maxIndex + 1 - minIndex) { FirstIndex = minIndex };
        List<Problem> warnings = [];
        if (firstLineWithUnknownIndex is not null)
        {
            string cause = Invariant(
                $"indices go up to {maxIndex}, and those beyond the {layout.Dimension} in training are ignored");
            warnings.Add(Problem.Warning(path, cause, "check that the files match", firstLineWithUnknownIndex));
        }

        return new VectorSet(path, ToDenseMatrix(pairs, pairEnds, layout), labels.Count > 0 ? [.. labels] : null)
        {
            Layout = layout,
            Problems = [.. warnings],
        };
    }

    // Adds the line's pairs in order of index, and returns its label if it has one.
    private static string? ReadLine(TextLine line, string path, StructList<(int Index, float Value)> pairs)
    {
        int commentStart = line.Text.IndexOf('#');
        ReadOnlySpan<char> text = line.Text.AsSpan(0, commentStart >= 0 ? commentStart : line.Text.Length).Trim();
        string? label = null;
        int firstPair = pairs.Count;

        // With no separators given, SplitAny splits at white space.
        foreach (Range range in text.SplitAny([]))
        {
            ReadOnlySpan<char> field = text[range];
            int colon = field.IndexOf(':');
            if (colon < 0 && range.Start.Value == 0)
            {
                label = VectorParsing.NormalizeLabel(field);
            }
            else if (colon > 0 && int.TryParse(field[..colon], NumberStyles.None, CultureInfo.InvariantCulture, out int index))
            {
                pairs.Add((index, VectorParsing.ParseNumber(field[(colon + 1)..], path, line.Number)));
            }
            else if (!field.IsEmpty && !field.StartsWith("qid:"))
            {
                string cause = $"{AnnotationFields.QuoteForMessage(field.ToString())} is not index:value";
                throw new InputException(path, cause, "write each line as a label and such pairs", line.Number);
            }
        }

        Span<(int Index, float Value)> added = pairs.Span[firstPair..];
        added.Sort();
        for (int i = 1; i < added.Length; i++)
        {
            if (added[i].Index == added[i - 1].Index)
            {
                throw new InputException(path, Invariant($"index {added[i].Index} comes twice"), "keep one", line.Number);
            }
        }

        return label;
    }

    // Features beyond the layout's dimension are dropped.
    private static Matrix ToDenseMatrix(StructList<(int Index, float Value)> pairs, List<int> pairEnds, VectorFileLayout layout)
    {
        var vectors = new Matrix(pairEnds.Count, layout.Dimension);
        int firstPair = 0;
        for (int row = 0; row < pairEnds.Count; row++)
        {
            foreach ((int index, float value) in pairs.Span[firstPair..pairEnds[row]])
            {
                int column = index - layout.FirstIndex;
                if (column < layout.Dimension)
                {
                    vectors[row, column] = value;
                }
            }

            firstPair = pairEnds[row];
        }

        return vectors;
    }

    // Matches an optional label, and then a pair or SVMlight's query id, "qid:7".
    [GeneratedRegex(@"^\s*([^\s:]+\s+)?(qid|[0-9]+):[^\s:;]+(\s|$)")]
    private static partial Regex LineStartPattern();
}
