using System.Globalization;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>A stretch of an utterance that matches a search query.</summary>
/// <param name="Query">The query's name.</param>
/// <param name="Utterance">The utterance's id.</param>
/// <param name="Score">How well the stretch matches. Higher is better.</param>
/// <param name="Start">The start time, in seconds from the start of the utterance.</param>
/// <param name="End">The end time, in seconds from the start of the utterance.</param>
public sealed record SearchHit(string Query, string Utterance, double Score, double Start, double End);

/// <summary>
/// Reads and writes search hits as a table with the columns <c>query</c>, <c>utterance</c>, <c>score</c>, <c>start</c> and
/// <c>end</c>.
/// </summary>
public static class HitFile
{
    private static readonly string[] RequiredColumns = ["query", "utterance", "score"];
    private static readonly string[] Columns = [.. RequiredColumns, "start", "end"];

    /// <summary>Writes the table, with tabs and a header.</summary>
    public static void Write(TextWriter writer, IEnumerable<SearchHit> hits)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(hits);
        writer.Write(string.Join('\t', Columns) + "\n");
        foreach (SearchHit hit in hits)
        {
            string names = $"{DelimitedTable.EscapeCell(hit.Query)}\t{DelimitedTable.EscapeCell(hit.Utterance)}";
            string times = $"{AnnotationFields.FormatSeconds(hit.Start)}\t{AnnotationFields.FormatSeconds(hit.End)}";
            writer.Write($"{names}\t{FormatScore(hit.Score)}\t{times}\n");
        }
    }

    /// <summary>Writes the table to a file, whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Save(string path, IEnumerable<SearchHit> hits) =>
        AtomicFile.WriteText(path, writer => Write(writer, hits));

    /// <summary>Reads a table of hits. Its columns may be in any order, and times that are left out are zero.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static IReadOnlyList<SearchHit> Load(string path) => [.. DelimitedTable.Load(path, RequiredColumns).Select(ParseHit)];

    // Adding zero turns -0 into 0.
    private static string FormatScore(double score) =>
        (Math.Round(score, 5) + 0.0).ToString("0.00000", CultureInfo.InvariantCulture);

    private static SearchHit ParseHit(TableRow row) => new(
        row.GetRequired("query"),
        row.GetRequired("utterance"),
        row.GetNumber("score"),
        ParseOptionalTime(row, "start"),
        ParseOptionalTime(row, "end"));

    private static double ParseOptionalTime(TableRow row, string column) =>
        row[column] is "" ? 0 : AnnotationFields.ParseSeconds(row[column], row.Path, row.Line);
}
