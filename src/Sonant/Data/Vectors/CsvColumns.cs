using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Vectors;

/// <summary>
/// Infers from the first rows of a table of vectors whether it has a header, which column has the labels, and which columns have
/// the features. Columns are counted from 0.
/// </summary>
internal sealed class CsvColumns
{
    private static readonly string[] LabelNames = ["label", "class", "target", "category"];

    private readonly string path;
    private readonly int firstLineNumber;
    private readonly string[]? header;

    /// <param name="path">The file, for messages.</param>
    /// <param name="rows">The cells of the file's first rows.</param>
    /// <param name="firstLineNumber">The line of the first row, for messages.</param>
    /// <param name="labelName">The column of labels as the user named it, or null.</param>
    /// <param name="expected">The layout of a classifier's training file, or null if this file is for training.</param>
    /// <exception cref="InputException">The column of labels is not there, or the features are not those expected.</exception>
    public CsvColumns(string path, string[][] rows, int firstLineNumber, string? labelName, VectorFileLayout? expected)
    {
        this.path = path;
        this.firstLineNumber = firstLineNumber;
        Count = rows[0].Length;
        VectorParsing.CheckSizeLimits(1, Count - 1, path, firstLineNumber);

        // The first row is a header if it names the labels, or has text above a column of numbers.
        int[] allColumns = [.. Enumerable.Range(0, Count)];
        string[][] sampleRows = rows.Length > 1 ? rows[1..] : rows;
        int[] textColumns = [.. allColumns.Where(column => sampleRows.All(row => IsText(row, column)))];
        bool headerNamesLabels = allColumns.Any(column => NamesLabelColumn(rows, column, labelName));
        if (headerNamesLabels || allColumns.Except(textColumns).Any(column => IsText(rows[0], column)))
        {
            header = rows[0];
        }

        // Data frames are saved with their row numbers in a first column that has no name.
        int[] dataColumns = header is ["", ..] ? allColumns[1..] : allColumns;
        int[] textDataColumns = [.. textColumns.Intersect(dataColumns)];
        if (labelName is not null)
        {
            LabelColumn = FindColumn(labelName);
        }
        else if (headerNamesLabels)
        {
            LabelColumn = Array.FindIndex(rows[0], IsLabelName);
        }
        else
        {
            LabelColumn = GuessLabelColumn(dataColumns, textDataColumns, expected);
        }

        // Once the labels are named, other text, such as a speaker's name, cannot be mistaken for them and can be ignored.
        bool hasDataRow = rows.Length > (HasHeader ? 1 : 0);
        bool ignoresText = (headerNamesLabels || labelName is not null) && hasDataRow;
        int[] ignoredColumns = ignoresText ? [.. textDataColumns.Where(column => column != LabelColumn)] : [];
        if (ignoredColumns.Length > 0)
        {
            Warnings = [IgnoredColumnsWarning(ignoredColumns)];
        }

        int[] featureColumns = [.. dataColumns.Where(column => column != LabelColumn).Except(ignoredColumns)];
        CheckFeatureCount(featureColumns.Length, expected);
        FeatureColumns = OrderAsInTraining(featureColumns, expected);
        Layout = new VectorFileLayout(FeatureColumns.Length)
        {
            Names = header is null ? [] : [.. FeatureColumns.Select(column => header[column])],
            LabelColumn = Math.Max(0, Array.FindIndex(dataColumns, column => column == LabelColumn)),
        };
    }

    /// <summary>The number of columns, which every row must have.</summary>
    public int Count { get; }

    public bool HasHeader => header is not null;

    /// <summary>The column of labels, or null if the vectors have none.</summary>
    public int? LabelColumn { get; }

    /// <summary>The column of each feature.</summary>
    public int[] FeatureColumns { get; }

    public VectorFileLayout Layout { get; }

    public IReadOnlyList<Problem> Warnings { get; } = [];

    // The marks of a missing value do not count as text, or a first row with one would be dropped as a header.
    private static bool IsText(string[] row, int column) =>
        row.ElementAtOrDefault(column) is { Length: > 0 } cell and not ("NA" or "N/A" or "?" or "--undefined--")
        && !VectorParsing.TryParseNumber(cell, out _)
        && !VectorParsing.StartsWithSpreadsheetError(cell);

    private static bool IsLabelName(string name) => LabelNames.Contains(name, StringComparer.OrdinalIgnoreCase);

    // A name that comes again below is itself a label, such as "target", in a file without a header.
    private static bool NamesLabelColumn(string[][] rows, int column, string? labelName)
    {
        string name = rows[0][column];
        bool looksLikeName = IsLabelName(name)
            || (name.Equals(labelName, StringComparison.OrdinalIgnoreCase) && IsText(rows[0], column));
        return looksLikeName && rows.Skip(1).All(row => row.ElementAtOrDefault(column) != name);
    }

    private static int? GuessLabelColumn(int[] dataColumns, int[] textColumns, VectorFileLayout? expected)
    {
        if (textColumns is [] && dataColumns.Length == expected?.Dimension)
        {
            return null;
        }

        if (textColumns is [var onlyTextColumn])
        {
            return onlyTextColumn;
        }

        return dataColumns[Math.Min(expected?.LabelColumn ?? 0, dataColumns.Length - 1)];
    }

    // The name is one from the header, "last", or a number counted from 1.
    private int FindColumn(string name)
    {
        if (header is not null && ColumnsNamed(name, [.. Enumerable.Range(0, Count)]) is [var column, ..])
        {
            return column;
        }

        if (name == "last")
        {
            return Count - 1;
        }

        if (int.TryParse(name, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= Count)
        {
            return number - 1;
        }

        string fix = Invariant($"give a name from the header, a number up to {Count}, or 'last'");
        throw new InputException(path, $"there is no column {AnnotationFields.QuoteForMessage(name)}", fix);
    }

    // Letter case is ignored unless a column has the very name, so that f0 and F0 may be different features.
    private int[] ColumnsNamed(string name, int[] columns)
    {
        int[] exact = Array.FindAll(columns, column => header![column] == name);
        return exact.Length > 0
            ? exact
            : Array.FindAll(columns, column => header![column].Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    private Problem IgnoredColumnsWarning(int[] columns)
    {
        string names = string.Join(", ", columns.Select(column => header?[column] ?? Invariant($"{column + 1}")));
        return Problem.Warning(path, $"columns of text are ignored ({names})", "to use them, give numbers");
    }

    private void CheckFeatureCount(int featureCount, VectorFileLayout? expected)
    {
        if (featureCount == 0 || (expected is not null && featureCount != expected.Dimension))
        {
            string wanted = expected is null ? "at least one is needed" : Invariant($"the classifier has {expected.Dimension}");
            string cause = Invariant($"there are {featureCount} features, and {wanted}");
            string fix = Count == 1
                ? "separate the columns by commas, semicolons or tabs"
                : "give a number for each feature, with no title above the table and no units or thousands marks in its cells";
            throw new InputException(path, cause, fix, firstLineNumber);
        }
    }

    // Where both this file and the training file name their features, the names decide the order.
    private int[] OrderAsInTraining(int[] featureColumns, VectorFileLayout? expected)
    {
        if (header is null || expected?.Names is not { Length: > 0 } names
            || names.SequenceEqual(featureColumns.Select(column => header[column])))
        {
            return featureColumns;
        }

        int[] ordered = Array.ConvertAll(names, name =>
        {
            int[] matches = ColumnsNamed(name, featureColumns);
            if (matches.Length != 1)
            {
                string cause = $"there is not exactly one column {AnnotationFields.QuoteForMessage(name)}";
                throw new InputException(path, cause, "name the columns as in training", firstLineNumber);
            }

            return matches[0];
        });
        if (ordered.Distinct().Count() < ordered.Length)
        {
            const string Cause = "one column has the name of two features, which differ only in letter case";
            throw new InputException(path, Cause, "name the columns as in training", firstLineNumber);
        }

        return ordered;
    }
}
