using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Vectors;

/// <summary>Vectors of one length, usually with a label each. Immutable.</summary>
public sealed class VectorSet
{
    /// <summary>The most features in a vector.</summary>
    public const int MostFeatures = 20_000;

    /// <summary>The most values in all the vectors together, zeros included: 2 GB.</summary>
    public const int MostValues = 500_000_000;

    internal const float MaxMagnitude = 1e15f;

    /// <summary>Copies vectors that lie one after another.</summary>
    /// <param name="values">Each is within ±1e15.</param>
    /// <param name="dimension">The features in a vector.</param>
    /// <param name="labels">One for each vector, or null.</param>
    /// <exception cref="ArgumentException">There is no vector, the counts do not agree, or a value is out of range.</exception>
    public VectorSet(ReadOnlySpan<float> values, int dimension, IEnumerable<string>? labels = null)
        : this("the vectors", ToValidatedMatrix(values, dimension), labels?.ToArray())
    {
        if (Labels is not null && (Labels.Count != Count || Labels.Any(string.IsNullOrEmpty)))
        {
            throw new ArgumentException("Each vector needs a label that is not empty.", nameof(labels));
        }
    }

    internal VectorSet(string source, Matrix rows, string[]? labels) => (Source, Rows, Labels) = (source, rows, labels);

    /// <summary>The number of vectors.</summary>
    public int Count => Rows.RowCount;

    /// <summary>The features in a vector.</summary>
    public int Dimension => Rows.ColumnCount;

    /// <summary>Each vector's label; null when they have none.</summary>
    public IReadOnlyList<string>? Labels { get; }

    /// <summary>Warnings from reading the file.</summary>
    public IReadOnlyList<Problem> Problems { get; internal init; } = [];

    internal string Source { get; }

    internal Matrix Rows { get; }

    internal VectorFileLayout Layout { get => field ?? new VectorFileLayout(Dimension); init; }

    /// <summary>One vector.</summary>
    public ReadOnlySpan<float> this[int index] => Rows[index];

    /// <summary>Reads labelled vectors in LIBSVM's format or as CSV (docs/classify.md).</summary>
    /// <param name="path">The file, which may be gzipped.</param>
    /// <param name="labelColumn">In CSV: its name, its number from 1, or <c>last</c>. Null to find it.</param>
    /// <exception cref="InputException">The file is missing, malformed or too large.</exception>
    public static VectorSet Load(string path, string? labelColumn = null) => Read(path, labelColumn, null);

    /// <summary>With the layout of a classifier's training file, labels are optional and features are put in its order.</summary>
    internal static VectorSet Read(string path, string? labelColumn, VectorFileLayout? expected)
    {
        using IEnumerator<TextLine> lines = TextFile.ReadRawLines(path).Where(IsDataLine).GetEnumerator();
        List<TextLine> head = [];
        while (head.Count < 100 && lines.MoveNext())
        {
            head.Add(lines.Current);
        }

        IEnumerable<TextLine> All()
        {
            foreach (TextLine line in head)
            {
                yield return line;
            }

            while (lines.MoveNext())
            {
                yield return lines.Current;
            }
        }

        return head.Count == 0 ? throw VectorParsing.NoVectorsError(path)
            : LibSvmReader.MatchesFormat(head) ? LibSvmReader.Read(path, All(), expected)
            : new CsvVectorReader(path, head, labelColumn, expected).Read(All());
    }

    // Spreadsheets write empty rows as separators alone, and may name the separator on a line of its own.
    private static bool IsDataLine(TextLine line) => line.Text.AsSpan().Trim().Trim(",;") is not ([] or ['#', ..] or "sep=");

    private static Matrix ToValidatedMatrix(ReadOnlySpan<float> values, int dimension) =>
        dimension is >= 1 and <= MostFeatures && values.Length is >= 1 and <= MostValues && values.Length % dimension == 0
        && RangeCheck.AreWithin(values, MaxMagnitude)
            ? new Matrix(values.Length / dimension, dimension, [.. values])
            : throw new ArgumentException("The values must be whole vectors of finite numbers.", nameof(values));
}

/// <summary>How a file lays out its features.</summary>
/// <param name="Dimension">Their number.</param>
internal sealed record VectorFileLayout(int Dimension)
{
    /// <summary>The index that the first has in LIBSVM's format.</summary>
    public int FirstIndex { get; init; } = 1;

    /// <summary>Their names, if a CSV header gave them.</summary>
    public string[] Names { get; init; } = [];

    /// <summary>Where a CSV file had its labels, counted from 0.</summary>
    public int LabelColumn { get; init; }
}
