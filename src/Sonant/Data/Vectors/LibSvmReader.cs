using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Vectors;

/// <summary>Reads lines of a label and then <c>index:value</c> pairs, in which a feature that is left out is zero.</summary>
internal static partial class LibSvmReader
{
    /// <summary>True when pairs follow in at least half of the lines that hold more than a label.</summary>
    public static bool MatchesFormat(List<TextLine> lines) => lines.Count(line => LineStartPattern().IsMatch(line.Text)) is > 0 and var paired
        && 2 * paired >= lines.Count(line => line.SplitFields().Length > 1);

    public static VectorSet Read(string path, IEnumerable<TextLine> lines, VectorFileLayout? expected)
    {
        (StructList<(int Index, float Value)> pairs, List<int> ends, List<string> labels) = (new(), [], []);
        (int lowest, int highest, int? firstUnknown) = (1, 1, null);
        foreach (TextLine line in lines)
        {
            int first = pairs.Count;
            if (ReadLine(line, path, pairs) is { } label)
            {
                labels.Add(label);
            }

            ends.Add(pairs.Count);
            if (labels.Count != ends.Count && (labels.Count > 0 || expected is null))
            {
                throw new InputException(path, "some lines have no label", "start every line with its label", line.Number);
            }

            (lowest, highest) = pairs.Count > first
                ? (Math.Min(lowest, pairs[first].Index), Math.Max(highest, pairs[pairs.Count - 1].Index))
                : (lowest, highest);
            if (lowest < expected?.FirstIndex)
            {
                throw new InputException(
                    path, "the indices start at 0, and those in training started at 1", "number both files alike", line.Number);
            }

            firstUnknown ??= highest >= expected?.FirstIndex + expected?.Dimension ? line.Number : null;
            VectorParsing.CheckSizeLimits(ends.Count, expected?.Dimension ?? (highest + 1L - lowest), path, line.Number);
        }

        VectorFileLayout layout = expected ?? new VectorFileLayout(highest + 1 - lowest) { FirstIndex = lowest };
        var rows = new Matrix(ends.Count, layout.Dimension);
        for (int row = 0, at = 0; row < ends.Count; at = ends[row++])
        {
            for (; at < ends[row] && pairs[at].Index - layout.FirstIndex < layout.Dimension; at++)
            {
                rows[row, pairs[at].Index - layout.FirstIndex] = pairs[at].Value;
            }
        }

        string cause = Invariant($"indices go up to {highest}, and those beyond the {layout.Dimension} in training are ignored");
        return new VectorSet(path, rows, labels.Count > 0 ? [.. labels] : null)
        {
            Layout = layout,
            Problems = firstUnknown is null ? [] : [Problem.Warning(path, cause, "check that the files match", firstUnknown)],
        };
    }

    // Adds the pairs in order of index, and returns the label if there is one.
    private static string? ReadLine(TextLine line, string path, StructList<(int Index, float Value)> pairs)
    {
        int end = line.Text.IndexOf('#') is >= 0 and var comment ? comment : line.Text.Length;
        ReadOnlySpan<char> text = line.Text.AsSpan(0, end).Trim();
        (string? label, int first) = (null, pairs.Count);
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
                throw new InputException(
                    path,
                    $"{AnnotationFields.QuoteForMessage(field.ToString())} is not index:value",
                    "write each line as a label and such pairs",
                    line.Number);
            }
        }

        Span<(int Index, float Value)> added = pairs.Span[first..];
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

    [GeneratedRegex(@"^\s*([^\s:]+\s+)?(qid|[0-9]+):[^\s:;]+(\s|$)")]
    private static partial Regex LineStartPattern();
}
