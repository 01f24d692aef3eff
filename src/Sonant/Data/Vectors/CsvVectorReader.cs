using Sonant.Annotations;
using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Vectors;

/// <summary>
/// Reads a table of numbers with a vector on each line, and perhaps a column of labels and a header. The columns may be separated
/// by tabs, semicolons, commas or runs of spaces.
/// </summary>
internal sealed class CsvVectorReader
{
    // The first of these that divides the first line is the separator. If none does, spaces are.
    private const string Separators = "\t;,";

    private const int MaxTitleLines = 10;

    private readonly string path;
    private readonly char separator;
    private readonly CsvColumns columns;
    private readonly List<TextLine> titleLines;

    // A number such as 1,234 is ambiguous. Commas mark decimals if any number in the file has one that cannot mark thousands.
    private bool commasAreDecimal;
    private int? firstLineWithComma;

    /// <param name="path">The file, for messages.</param>
    /// <param name="firstLines">The file's first lines, from which the separator and the columns are inferred.</param>
    /// <param name="labelName">The column of labels as the user named it, or null.</param>
    /// <param name="expected">The layout of a classifier's training file, or null if this file is for training.</param>
    public CsvVectorReader(string path, List<TextLine> firstLines, string? labelName, VectorFileLayout? expected)
    {
        this.path = path;
        titleLines = [.. firstLines.Take(MaxTitleLines).TakeWhile(line => IsTitle(line, firstLines[^1]))];
        List<TextLine> tableLines = firstLines[titleLines.Count..];
        separator = SeparatorOf(tableLines[0]);
        string[][] firstRows = [.. SplitRows(tableLines, separator).Select(CellTextsOf)];
        columns = new CsvColumns(path, firstRows, tableLines[0].Number, labelName, expected);
    }

    /// <summary>Reads the vectors from all the lines of the file, the first ones included.</summary>
    /// <exception cref="InputException">A line is malformed, or there are no vectors or too many.</exception>
    public VectorSet Read(IEnumerable<TextLine> lines)
    {
        int dimension = columns.FeatureColumns.Length;
        var values = new StructList<float>();
        List<string> labels = [];
        int count = 0;
        foreach (DelimitedRow row in SplitRows(lines.Skip(titleLines.Count + (columns.HasHeader ? 1 : 0)), separator))
        {
            if (row.Cells.Length != columns.Count)
            {
                string cause = Invariant($"the line has {row.Cells.Length} columns, and the first has {columns.Count}");
                throw new InputException(path, cause, "give every line the same", row.LineNumber);
            }

            count++;
            VectorParsing.CheckSizeLimits(count, dimension, path, row.LineNumber);
            ParseFeatures(row, values.Extend(dimension));
            if (columns.LabelColumn is { } labelColumn)
            {
                labels.Add(ParseLabel(row, labelColumn));
            }
        }

        if (firstLineWithComma is not null && !commasAreDecimal)
        {
            const string Cause = "the commas in its numbers could mark decimals or thousands";
            throw new InputException(path, Cause, "write them with a point only", firstLineWithComma);
        }

        if (count == 0)
        {
            throw VectorParsing.NoVectorsError(path);
        }

        var vectors = new Matrix(count, dimension, values.Span.ToArray());
        return new VectorSet(path, vectors, columns.LabelColumn is null ? null : [.. labels])
        {
            Layout = columns.Layout,
            Problems = [.. titleLines.Select(TitleWarning), .. columns.Warnings],
        };
    }

    private static string[] CellTextsOf(DelimitedRow row) => [.. row.Cells.Select(cell => CellText(row, cell).ToString())];

    private static ReadOnlySpan<char> CellText(DelimitedRow row, Range cell)
    {
        ReadOnlySpan<char> text = row.Text.AsSpan(cell).Trim();
        if (text is not ['"', .. var quoted, '"'])
        {
            return text;
        }

        return quoted.Contains('"') ? quoted.ToString().Replace("\"\"", "\"") : quoted.Trim();
    }

    private char SeparatorOf(TextLine line) =>
        Separators.FirstOrDefault(candidate => SplitRows([line], candidate).Single().Cells.Length > 1, ' ');

    // A title starts with text, and has one cell or far fewer than a row of data. With one cell fewer it could be the header
    // of a table whose rows have names.
    private bool IsTitle(TextLine line, TextLine dataLine)
    {
        char delimiter = SeparatorOf(dataLine);
        int columnCount = SplitRows([dataLine], delimiter).Single().Cells.Length;
        string[] cells = CellTextsOf(SplitRows([line], delimiter).Single());
        bool isShort = cells.Length < columnCount - 1 || (cells.Length == 1 && columnCount > 1);
        int numberCount = line.Text.Split([.. Separators]).Count(cell => VectorParsing.TryParseNumber(cell, out _));
        return isShort && numberCount <= 1 && cells is [var first, ..] && first.Any(char.IsLetter);
    }

    private Problem TitleWarning(TextLine line) =>
        Problem.Warning(path, "the line is taken for a title, and ignored", "start it with # to confirm that", line.Number);

    // Separators that end a line are dropped. A run of spaces, unlike a run of other separators, holds no empty cells.
    private IEnumerable<DelimitedRow> SplitRows(IEnumerable<TextLine> lines, char delimiter)
    {
        IEnumerable<TextLine> trimmed = lines.Select(line => line with { Text = line.Text.TrimEnd().TrimEnd(delimiter) });
        IEnumerable<DelimitedRow> rows = new CellSplitter(path, delimiter, QuoteRules.SingleLine).Split(trimmed);
        return delimiter == ' ' ? rows.Select(WithoutEmptyCells) : rows;

        static DelimitedRow WithoutEmptyCells(DelimitedRow row) =>
            row with { Cells = Array.FindAll(row.Cells, cell => cell.End.Value > cell.Start.Value) };
    }

    private void ParseFeatures(DelimitedRow row, Span<float> features)
    {
        int[] featureColumns = columns.FeatureColumns;
        for (int i = 0; i < features.Length; i++)
        {
            ReadOnlySpan<char> text = CellText(row, row.Cells[featureColumns[i]]);
            features[i] = VectorParsing.ParseNumber(text, path, row.LineNumber);
            if (!commasAreDecimal && text.Contains(',') && !VectorParsing.HasThousandsAndDecimals(text))
            {
                commasAreDecimal = !VectorParsing.CouldGroupThousands(text);
                firstLineWithComma ??= row.LineNumber;
            }
        }
    }

    private string ParseLabel(DelimitedRow row, int column)
    {
        ReadOnlySpan<char> label = CellText(row, row.Cells[column]);
        if (label.IsEmpty)
        {
            throw new InputException(path, "the label is missing", "give every line one", row.LineNumber);
        }

        return VectorParsing.NormalizeLabel(label);
    }
}
