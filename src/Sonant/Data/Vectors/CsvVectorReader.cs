using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Vectors;

/// <summary>Reads a table of numbers with a column of labels, and perhaps a header. The first lines show its layout.</summary>
internal sealed class CsvVectorReader
{
    private const int NoLabels = -1;

    private static readonly string[] LabelNames = ["label", "class", "target", "category"];

    private readonly string path;
    private readonly char separator;
    private readonly List<Range> fields = [];
    private readonly string[]? header;
    private readonly int columnCount, labelColumn;
    private readonly Problem[] warnings;

    // The column of each feature.
    private readonly int[] featureColumns;

    public CsvVectorReader(string path, List<TextLine> firstLines, string? labelName, VectorFileLayout? expected)
    {
        this.path = path;
        separator = "\t;,".FirstOrDefault(each => SplitFields(firstLines[0], each).Count > 1, ' ');
        string[][] rows =
            [.. firstLines.Select(line => SplitFields(line, separator).Select(range => CellText(line, range).ToString()).ToArray())];
        columnCount = rows[0].Length;
        VectorParsing.CheckSizeLimits(1, columnCount - 1, path, firstLines[0].Number);
        int[] textColumns =
            [.. Enumerable.Range(0, columnCount).Where(column => rows.Skip(rows.Length > 1 ? 1 : 0).All(row => IsText(row, column)))];

        // A name that comes again below is a label, such as "target", in a file without a header.
        bool named = rows[0].Index().Any(cell =>
            (IsLabelName(cell.Item) || (cell.Item == labelName && IsText(rows[0], cell.Index)))
            && rows.Skip(1).All(row => row.ElementAtOrDefault(cell.Index) != cell.Item));
        bool hasHeader = named || Enumerable.Range(0, columnCount).Except(textColumns).Any(column => IsText(rows[0], column));
        header = hasHeader ? rows[0] : null;

        // Data frames are saved with their row numbers in a first column that has no name.
        int[] used = [.. Enumerable.Range(0, columnCount).Skip(header is ["", ..] ? 1 : 0)];
        int[] usedText = [.. textColumns.Intersect(used)];
        labelColumn = labelName is not null ? FindColumn(labelName)
            : used.Length == expected?.Dimension && usedText is [] && !named ? NoLabels
            : named ? Array.FindIndex(rows[0], IsLabelName)
            : usedText is [var only] ? only
            : used[Math.Min(expected?.LabelColumn ?? 0, used.Length - 1)];

        // Once the labels are named, other text, such as a speaker's name, cannot be mistaken for them.
        bool ignoresText = (named || labelName is not null) && rows.Length > (hasHeader ? 1 : 0);
        int[] ignored = ignoresText ? [.. usedText.Except([labelColumn])] : [];
        string shown = string.Join(", ", ignored.Select(column => header?[column] ?? Invariant($"{column + 1}")));
        warnings = ignored.Length == 0
            ? []
            : [Problem.Warning(path, $"columns of text are ignored ({shown})", "to use them, give numbers")];
        featureColumns = OrderFeatureColumns([.. used.Except([labelColumn, .. ignored])], expected, firstLines[0].Number);
        Layout = new VectorFileLayout(featureColumns.Length)
        {
            Names = header is null ? [] : [.. featureColumns.Select(column => header[column])],
            LabelColumn = Math.Max(0, Array.IndexOf(used, labelColumn)),
        };
    }

    private VectorFileLayout Layout { get; }

    public VectorSet Read(IEnumerable<TextLine> lines)
    {
        (StructList<float> values, List<string> labels, int count) = (new(), [], 0);
        (bool commasAreDecimal, int? firstComma) = (false, null);
        foreach (TextLine line in lines.Skip(header is null ? 0 : 1))
        {
            if (SplitFields(line, separator).Count != columnCount)
            {
                throw new InputException(
                    path,
                    Invariant($"the line has {fields.Count} columns, and the first has {columnCount}"),
                    "give every line the same",
                    line.Number);
            }

            VectorParsing.CheckSizeLimits(++count, featureColumns.Length, path, line.Number);
            Span<float> row = values.Extend(featureColumns.Length);
            for (int i = 0; i < row.Length; i++)
            {
                ReadOnlySpan<char> text = CellText(line, fields[featureColumns[i]]);
                row[i] = VectorParsing.ParseNumber(text, path, line.Number);
                if (!commasAreDecimal && text.Contains(','))
                {
                    commasAreDecimal = !VectorParsing.CouldGroupThousands(text);
                    firstComma ??= line.Number;
                }
            }

            if (labelColumn != NoLabels)
            {
                labels.Add(CellText(line, fields[labelColumn]) is { IsEmpty: false } label
                    ? VectorParsing.NormalizeLabel(label)
                    : throw new InputException(path, "the label is missing", "give every line one", line.Number));
            }
        }

        if (firstComma is not null && !commasAreDecimal)
        {
            throw new InputException(
                path, "the commas in its numbers could mark decimals or thousands", "write them with a point only", firstComma);
        }

        var rows = new Matrix(count, featureColumns.Length, values.Span.ToArray());
        return count == 0
            ? throw VectorParsing.NoVectorsError(path)
            : new VectorSet(path, rows, labelColumn == NoLabels ? null : [.. labels]) { Layout = Layout, Problems = warnings };
    }

    // The marks of a missing value are not taken for names, or a first line with one would be dropped as a header.
    private static bool IsText(string[] row, int column) =>
        row.ElementAtOrDefault(column) is { Length: > 0 } text and not ("NA" or "N/A" or "?" or "--undefined--")
        && !VectorParsing.TryParseNumber(text, out _);

    private static bool IsLabelName(string name) => LabelNames.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static ReadOnlySpan<char> CellText(TextLine line, Range field) => line.Text.AsSpan(field).Trim() switch
    {
        ['"', .. var quoted, '"'] => quoted.Contains('"') ? quoted.ToString().Replace("\"\"", "\"") : quoted.Trim(),
        var plain => plain,
    };

    private int FindColumn(string name) =>
        header is not null && Array.IndexOf(header, name) is >= 0 and var index ? index
        : name == "last" ? columnCount - 1
        : int.TryParse(name, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= columnCount ? number - 1
        : throw new InputException(
            path,
            $"there is no column {AnnotationFields.QuoteForMessage(name)}",
            Invariant($"give a name from the header, a number up to {columnCount}, or 'last'"));

    // Where both files name their features, the names decide the order.
    private int[] OrderFeatureColumns(int[] foundColumns, VectorFileLayout? expected, int line)
    {
        if (foundColumns.Length == 0 || foundColumns.Length != (expected?.Dimension ?? foundColumns.Length))
        {
            string wanted = expected is null ? "at least one is needed" : Invariant($"the classifier has {expected.Dimension}");
            throw new InputException(
                path,
                Invariant($"there are {foundColumns.Length} features, and {wanted}"),
                "separate the columns by commas, semicolons or tabs",
                line);
        }

        if (header is null || expected?.Names is not { Length: > 0 } names || names.SequenceEqual(foundColumns.Select(at => header[at])))
        {
            return foundColumns;
        }

        return Array.ConvertAll(names, name => foundColumns.Where(column => header[column] == name).ToArray() is [var column]
            ? column
            : throw new InputException(
                path, $"there is not exactly one column {AnnotationFields.QuoteForMessage(name)}", "name the columns as in training", line));
    }

    // A separator inside quotes is text. Spaces, unlike the others, may come in runs. Separators that end a line are dropped.
    private List<Range> SplitFields(TextLine line, char delimiter)
    {
        fields.Clear();
        ReadOnlySpan<char> text = line.Text.AsSpan().TrimEnd().TrimEnd(delimiter);
        bool quoted = false;
        for (int start = 0, at = 0; at <= text.Length; at++)
        {
            if (at == text.Length || (text[at] == delimiter && !quoted))
            {
                if (delimiter != ' ' || at > start)
                {
                    fields.Add(start..at);
                }

                start = at + 1;
            }
            else if (text[at] == '"' && text[start..at].TrimStart() is [] or ['"', ..])
            {
                quoted = !quoted;
            }
        }

        return fields;
    }
}
