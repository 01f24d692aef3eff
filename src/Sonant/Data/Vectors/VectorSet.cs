using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Vectors;

/// <summary>Feature vectors of one length for classification, usually with a class label each. A set is immutable.</summary>
public sealed class VectorSet
{
    /// <summary>The largest number of features in a vector.</summary>
    public const int MostFeatures = 20_000;

    /// <summary>The largest number of values in all the vectors together, zeros included. That many take 2 GB.</summary>
    public const int MostValues = 500_000_000;

    internal const float MaxMagnitude = 1e15f;

    // A file's format and columns are inferred from this many of its first lines.
    private const int SampleLineCount = 100;

    /// <summary>Copies vectors that lie one after another.</summary>
    /// <param name="values">The features of all the vectors. Each value must be within ±1e15.</param>
    /// <param name="dimension">The number of features in a vector.</param>
    /// <param name="labels">A label for each vector, or null.</param>
    /// <exception cref="ArgumentException">There is no vector, the counts do not agree, or a value is out of range.</exception>
    public VectorSet(ReadOnlySpan<float> values, int dimension, IEnumerable<string>? labels = null)
        : this("the vectors", ToValidatedMatrix(values, dimension), labels?.ToArray())
    {
        if (Labels is not null && (Labels.Count != Count || Labels.Any(string.IsNullOrEmpty)))
        {
            throw new ArgumentException("Each vector needs a label that is not empty.", nameof(labels));
        }
    }

    internal VectorSet(string source, Matrix rows, string[]? labels)
    {
        Source = source;
        Rows = rows;
        Labels = labels;
    }

    /// <summary>The number of vectors.</summary>
    public int Count => Rows.RowCount;

    /// <summary>The number of features in a vector.</summary>
    public int Dimension => Rows.ColumnCount;

    /// <summary>Each vector's label; null when the vectors have none.</summary>
    public IReadOnlyList<string>? Labels { get; }

    /// <summary>Warnings from reading the file.</summary>
    public IReadOnlyList<Problem> Problems { get; internal init; } = [];

    /// <summary>What messages call the set, such as its file's path.</summary>
    internal string Source { get; }

    /// <summary>The vectors, a row each.</summary>
    internal Matrix Rows { get; }

    internal VectorFileLayout Layout { get => field ?? new VectorFileLayout(Dimension); init; }

    /// <summary>The features of one vector.</summary>
    public ReadOnlySpan<float> this[int index] => Rows[index];

    /// <summary>Reads labelled vectors in LIBSVM's format or as CSV.</summary>
    /// <param name="path">The file, which may be gzipped.</param>
    /// <param name="labelColumn">
    /// The CSV column that has the labels: its name, its number from 1, or <c>last</c>. If null, the column is inferred.
    /// </param>
    /// <exception cref="InputException">The file is missing, malformed or too large.</exception>
    public static VectorSet Load(string path, string? labelColumn = null) => Read(path, labelColumn, null);

    /// <summary>
    /// Reads as <see cref="Load"/> does. Given the layout of a classifier's training file as <paramref name="expected"/>, the
    /// labels are optional and the features are put in that file's order.
    /// </summary>
    internal static VectorSet Read(string path, string? labelColumn, VectorFileLayout? expected)
    {
        // The file is opened only once, since it may be a pipe.
        using IEnumerator<TextLine> remaining = TextFile.ReadRawLines(path).Where(IsDataLine).GetEnumerator();
        List<TextLine> firstLines = [.. Drain(remaining).Take(SampleLineCount)];
        if (firstLines.Count == 0)
        {
            throw VectorParsing.NoVectorsError(path);
        }

        IEnumerable<TextLine> allLines = firstLines.Concat(Drain(remaining));
        return LibSvmReader.MatchesFormat(firstLines)
            ? LibSvmReader.Read(path, allLines, expected)
            : new CsvVectorReader(path, firstLines, labelColumn, expected).Read(allLines);
    }

    private static IEnumerable<TextLine> Drain(IEnumerator<TextLine> lines)
    {
        while (lines.MoveNext())
        {
            yield return lines.Current;
        }
    }

    // Besides blank lines and # comments, spreadsheets write empty rows as separators alone, and may begin with "sep=;".
    // A row that begins with a spreadsheet's error, such as #N/A, is no comment: leaving it out would shift the later labels.
    private static bool IsDataLine(TextLine line) =>
        line.Text.AsSpan().Trim().Trim(",;") is not ([] or ['#', ..] or "sep=")
        || VectorParsing.StartsWithSpreadsheetError(line.Text);

    private static Matrix ToValidatedMatrix(ReadOnlySpan<float> values, int dimension)
    {
        bool isWithinLimits = dimension is >= 1 and <= MostFeatures && values.Length is >= 1 and <= MostValues;
        if (!isWithinLimits || values.Length % dimension != 0 || !RangeCheck.AreWithin(values, MaxMagnitude))
        {
            throw new ArgumentException("The values must be whole vectors of finite numbers.", nameof(values));
        }

        return new Matrix(values.Length / dimension, dimension, [.. values]);
    }
}
