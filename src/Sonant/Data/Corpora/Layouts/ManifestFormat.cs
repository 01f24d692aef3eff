using System.Text;
using System.Text.Json;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>
/// A kind of manifest, which is a table with the path and the text of an utterance in each row. Every kind is read into rows with
/// named columns, and <see cref="ManifestImporter"/> makes the utterances.
/// </summary>
/// <param name="Name">The name of the layout, for people.</param>
/// <param name="FindCandidates">The files of a folder that may be its manifests, judged by their names.</param>
/// <param name="MatchesFirstLine">Whether a file that starts with this line is a manifest of this kind.</param>
internal sealed record ManifestFormat(
    string Name, Func<CorpusFolder, IEnumerable<string>> FindCandidates, Func<string, bool> MatchesFirstLine)
{
    public const string NemoPathColumn = "audio_filepath";

    private static readonly string[] Extensions = [".tsv", ".csv", ".json", ".jsonl", ".txt"];

    /// <summary>The names that a column of paths may have, in order of preference.</summary>
    public static IReadOnlyList<string> PathColumns { get; } =
    [
        NemoPathColumn, "file_name", "path", "audio_file_name", "audio_path", "audio_file", "wav_filename", "filename", "file",
        "audio", "wav",
    ];

    /// <summary>The names that a column of transcripts may have, in order of preference.</summary>
    public static IReadOnlyList<string> TextColumns { get; } =
    [
        "normalized_text", "normalised_text", "text_normalized", "normalized_transcription", "transcription", "transcript",
        "sentence", "text", "raw_transcription", "raw_text", "words",
    ];

    /// <summary>The names that a column of speakers may have, in order of preference.</summary>
    public static IReadOnlyList<string> SpeakerColumns { get; } = ["client_id", "speaker_id", "speaker", "speaker_name"];

    // validated.tsv holds all the rows of the three splits.
    public static ManifestFormat CommonVoice { get; } = new(
        "Common Voice",
        folder => folder.FindFile("validated", ".tsv") is { } all ? [all] : Named(folder, "train.tsv", "dev.tsv", "test.tsv"),
        line => ColumnsOf(line) is var columns && columns.Contains("client_id") && columns.Contains("path"));

    public static ManifestFormat Nemo { get; } = new(
        "NeMo",
        folder => folder.Files.Where(path => Path.GetExtension(path).ToLowerInvariant() is ".json" or ".jsonl"),
        line => IsJsonObject(line) && ColumnsOf(line).Contains(NemoPathColumn));

    public static ManifestFormat HuggingFace { get; } = new(
        "Hugging Face",
        folder => Named(folder, "metadata.csv", "metadata.jsonl", "metadata.tsv"),
        line => ColumnsOf(line).Intersect(PathColumns).Any());

    public static ManifestFormat LJSpeech { get; } = new("LJSpeech", folder => Named(folder, "metadata.csv"), HasPipes)
    {
        HasOneSpeaker = true,
    };

    /// <summary>Whether a manifest with no column of speakers is all by one speaker.</summary>
    public bool HasOneSpeaker { get; init; }

    /// <summary>Reads the rows of a manifest of any kind. A malformed row adds a problem and is left out.</summary>
    /// <exception cref="InputException">The file cannot be read.</exception>
    public static List<TableRow> ReadRows(string path, IEnumerable<TextLine> rawLines, List<Problem> problems)
    {
        List<TextLine> lines = [.. rawLines.Where(line => !string.IsNullOrWhiteSpace(line.Text))];
        if (lines.Count == 0)
        {
            return [];
        }

        string firstLine = lines[0].Text;
        if (IsJsonObject(firstLine))
        {
            return [.. lines.Select(line => ParseJsonRow(path, line, problems)).OfType<TableRow>()];
        }

        // Quotes in a table of pipes or tabs belong to the sentence, and need not be closed.
        List<(int Line, List<string> Cells)> rows = HasPipes(firstLine) ? SplitUnquoted(lines, '|')
            : firstLine.Contains('\t') && !firstLine.StartsWith('"') ? SplitUnquoted(lines, '\t')
            : DelimitedTable.ParseRows(path, lines);
        List<string> header = [.. rows.Take(1).SelectMany(row => row.Cells).Select(cell => cell.ToLowerInvariant())];
        bool hasHeader = header.Intersect(PathColumns).Any();
        header = hasHeader ? header : GuessHeader([.. rows.Select(row => row.Cells)]);

        List<TableRow> wellFormed = [];
        foreach ((int line, List<string> cells) in rows.Skip(hasHeader ? 1 : 0))
        {
            if (cells.Skip(header.Count).Any(cell => cell.Length > 0))
            {
                string cause = $"the row has {cells.Count} cells and the table has {header.Count} columns";
                problems.Add(new Problem(path, cause, "remove the separator from the text, or in CSV quote the text", line));
            }
            else
            {
                wellFormed.Add(new TableRow(path, line, header, cells));
            }
        }

        return wellFormed;
    }

    /// <summary>Whether a file is a manifest of this kind. A file that cannot be opened is not.</summary>
    public bool Matches(string path)
    {
        if (!Extensions.Any(extension => CorpusFolder.HasExtension(path, extension)))
        {
            return false;
        }

        try
        {
            // The names of columns are ASCII, so any code page serves to recognise them.
            return TextFile.ReadLines(path, Encoding.Latin1).Take(1).Any(line => MatchesFirstLine(line.Text));
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static IEnumerable<string> Named(CorpusFolder folder, params string[] names) =>
        names.Select(name => folder.FindFile(CorpusFolder.StemOf(name), Path.GetExtension(name))).OfType<string>();

    private static bool IsJsonObject(string line) => line.AsSpan().TrimStart().StartsWith('{');

    private static bool HasPipes(string line) => line.Contains('|') && !IsJsonObject(line);

    // The keys of a JSON line, or the cells of a header, in lower case.
    private static List<string> ColumnsOf(string line) => IsJsonObject(line)
        ? ParseJsonRow("", new TextLine(1, line), [])?.Header ?? []
        : [.. line.Split(HasPipes(line) ? ['|'] : ['\t', ',', ';']).Select(cell => cell.Trim(' ', '"').ToLowerInvariant())];

    private static List<(int Line, List<string> Cells)> SplitUnquoted(List<TextLine> lines, char separator) =>
        [.. lines.Select(line => (line.Number, line.Text.Split(separator, StringSplitOptions.TrimEntries).ToList()))];

    // LJSpeech has no header. Its columns are the id, the text as printed and the text as spoken. In the lists of several
    // speakers that imitate it, one of the last two columns is the speaker.
    private static List<string> GuessHeader(List<List<string>> rows)
    {
        string[] second = [.. rows.Where(cells => cells.Count > 2).Select(cells => cells[1])];
        string[] third = [.. rows.Where(cells => cells.Count > 2).Select(cells => cells[2])];
        return NamesSpeakers(second, third) ? ["path", "speaker", "text"]
            : NamesSpeakers(third, second) ? ["path", "text", "speaker"]
            : ["path", "text", "normalized_text"];
    }

    // A speaker's name is one word, and it repeats or stands beside a sentence of several words.
    private static bool NamesSpeakers(string[] column, string[] otherColumn)
    {
        const int MinWordsInSentence = 3;
        bool repeats = column.Distinct().Count() * 2 <= otherColumn.Distinct().Count();
        bool otherHasSentences = otherColumn.Any(cell => AnnotationFields.SplitWords(cell).Length >= MinWordsInSentence);
        return column.Length > 0 && column.All(cell => cell.Length > 0 && !cell.Contains(' ')) && (repeats || otherHasSentences);
    }

    private static TableRow? ParseJsonRow(string path, TextLine line, List<Problem> problems)
    {
        try
        {
            using var document = JsonDocument.Parse(line.Text);
            JsonProperty[] properties = [.. document.RootElement.EnumerateObject()];
            List<string> keys = [.. properties.Select(property => property.Name.ToLowerInvariant())];
            return new TableRow(path, line.Number, keys, [.. properties.Select(property => CellOf(property.Value))]);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            problems.Add(new Problem(path, "the line is not a JSON object", "write one whole object on each line", line.Number));
            return null;
        }
    }

    // The datasets library exports audio as an object with a path.
    private static string CellOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => CorpusFolder.NormalizeToNfc(value.GetString()!.Trim()),
        JsonValueKind.Number => value.GetRawText(),
        JsonValueKind.Object when value.TryGetProperty("path", out JsonElement audioPath) => CellOf(audioPath),
        _ => "",
    };
}
