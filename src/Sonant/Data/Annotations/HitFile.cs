using System.Globalization;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>A place that sounds like a query.</summary>
/// <param name="Query">The query's name.</param>
/// <param name="Utterance">The utterance's id.</param>
/// <param name="Score">Higher is better.</param>
/// <param name="Start">In seconds from the start of the utterance.</param>
/// <param name="End">Likewise.</param>
public sealed record SearchHit(string Query, string Utterance, double Score, double Start, double End);

/// <summary>Hits as a table with the columns <c>query</c>, <c>utterance</c>, <c>score</c>, <c>start</c> and <c>end</c>.</summary>
public static class HitFile
{
    private static readonly string[] Columns = ["query", "utterance", "score", "start", "end"];

    /// <summary>Writes the table, with tabs and a header.</summary>
    public static void Write(TextWriter writer, IEnumerable<SearchHit> hits)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(hits);
        writer.Write(string.Join('\t', Columns) + "\n");
        foreach ((string query, string utterance, double score, double start, double end) in hits)
        {
            string number = (Math.Round(score, 5) + 0.0).ToString("0.00000", CultureInfo.InvariantCulture);
            writer.Write(
                $"{DelimitedTable.EscapeCell(query)}\t{DelimitedTable.EscapeCell(utterance)}\t{number}\t{AnnotationFields.FormatSeconds(start)}\t{AnnotationFields.FormatSeconds(end)}\n");
        }
    }

    /// <summary>Writes a file, whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Save(string path, IEnumerable<SearchHit> hits) =>
        AtomicFile.WriteText(path, writer => Write(writer, hits));

    /// <summary>Reads such a table. Its columns may be in any order, and the times may be left out.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static IReadOnlyList<SearchHit> Load(string path) =>
    [
        .. DelimitedTable.Load(path, Columns[..3]).Select(row => new SearchHit(
            row.GetRequired("query"),
            row.GetRequired("utterance"),
            row.GetNumber("score"),
            row["start"] is "" ? 0 : AnnotationFields.ParseSeconds(row["start"], path, row.Line),
            row["end"] is "" ? 0 : AnnotationFields.ParseSeconds(row["end"], path, row.Line))),
    ];
}
