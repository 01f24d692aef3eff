using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Reads Whisper's TSV, whisper.cpp's CSV, and any other table with the columns start, end and text.</summary>
internal static class WhisperTableReader
{
    private const double MillisecondsPerSecond = 1000;

    // Whole numbers are milliseconds if a segment is at least this long in them. Otherwise they are seconds.
    private const double MinMilliseconds = 100;

    private static readonly string[] Columns = ["start", "end", "text"];

    public static bool Matches(AnnotationSource source) =>
        DelimitedTable.FindHeaderLine(source.Lines, Columns) is not null && !HasHeaderOfResults(source);

    /// <summary>Whether the source has the columns of Sonant's own TSV, which may have others beside them.</summary>
    public static bool HasHeaderOfResults(AnnotationSource source) =>
        DelimitedTable.FindHeaderLine(source.Lines, ["utterance", "label"]) is not null;

    public static IReadOnlyList<Annotation> Read(AnnotationSource source)
    {
        int headerLine = DelimitedTable.FindHeaderLine(source.Lines, Columns) ?? 1;
        List<TextLine> lines = [.. source.RawLines.Skip(headerLine - 1)];
        bool isFromWhisper = lines[0].Text == string.Join('\t', Columns);
        lines = lines.ConvertAll(line => line with { Text = StandardizeQuotes(line.Text, isFromWhisper) });

        Cue[] cues = [.. DelimitedTable.Read(source.Name, lines, Columns).Select(ParseRow)];
        bool isInMilliseconds = cues.All(cue => cue.Start % 1 == 0 && cue.End % 1 == 0)
            && cues.Any(cue => cue.End - cue.Start >= MinMilliseconds);
        double unitsPerSecond = isInMilliseconds ? MillisecondsPerSecond : 1;
        return CueAnnotation.Create(
            source, cues.Select(cue => cue with { Start = cue.Start / unitsPerSecond, End = cue.End / unitsPerSecond }));
    }

    // Whisper quotes no text, not even one that starts with a quotation mark. Older whisper.cpp escapes with backslashes.
    private static string StandardizeQuotes(string line, bool isFromWhisper) =>
        isFromWhisper && line.Split('\t', Columns.Length) is [var start, var end, var text]
            ? $"{start}\t{end}\t{AnnotationFields.DoubleQuote(text)}"
            : line.Replace("\\\"", "\"\"", StringComparison.Ordinal);

    private static Cue ParseRow(TableRow row)
    {
        double start = ClockTime.ParseCell(row["start"], row.Path, row.Line);
        double end = ClockTime.ParseCell(row["end"], row.Path, row.Line);
        string? speaker = row["speaker"] is "" or "?" ? null : row["speaker"];
        return WhisperText.Clean(new Cue(speaker, row["text"], start, Math.Max(start, end)));
    }
}
