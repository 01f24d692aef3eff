using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Tells a file's format from its content, and hands it to that format's reader.</summary>
internal static class AnnotationReader
{
    private const int HeaderLineCount = 10;

    public static IReadOnlyList<Annotation> Read(string path)
    {
        // A pipe can be read only once.
        List<TextLine> raw = [.. TextFile.ReadRawLines(path)];
        List<TextLine> lines =
        [
            .. raw.Select(line => line with { Text = line.Text.Trim() })
                .Where(line => line.Text.Length > 0 && !AnnotationFields.IsComment(line.Text)),
        ];
        if (lines.Count == 0)
        {
            return [];
        }

        if (TextGridReader.Matches(lines[0].Text))
        {
            return [TextGridReader.Read(path, JoinLines(raw), TextGridFolder.UtteranceNameOf(path))];
        }

        if (JsonFormat.Matches(lines[0].Text))
        {
            return JsonFormat.Read(path, JoinLines(raw));
        }

        if (lines[0].SplitFields() is var columns && columns.Contains("utterance") && columns.Contains("word_index"))
        {
            throw new InputException(path, "this is a table of ratings", "score it with --measure pronunciation");
        }

        if (TsvFormat.FindHeaderLine(lines) is { } header)
        {
            return TsvFormat.Read(path, [.. raw.Skip(header - 1)]);
        }

        TextGridReader.RejectConvertibleFormats(path, JoinLines(lines[..Math.Min(lines.Count, HeaderLineCount)]));
        if (DetectUnsupportedFormat(lines) is { } kind)
        {
            const string Fix = "use text, trn, CTM, TSV, JSON or a TextGrid in the long or short form";
            throw new InputException(path, $"the file holds {kind}, which cannot be read", Fix);
        }

        // A format is chosen by most of the lines, so that a malformed one is named and does not change the choice.
        string extension = Path.GetExtension(path).ToLowerInvariant();
        return CtmFormat.Matches(lines, hasCtmExtension: extension == ".ctm") ? CtmFormat.Read(path, lines)
            : TranscriptFormat.IsTrn(lines, hasTrnExtension: extension == ".trn") ? TranscriptFormat.ReadTrn(path, lines)
            : TranscriptFormat.ReadText(path, lines);
    }

    private static string JoinLines(List<TextLine> lines) => string.Join('\n', lines.Select(line => line.Text));

    private static string? DetectUnsupportedFormat(List<TextLine> lines) => lines[0].SplitFields()[0] switch
    {
        "WEBVTT" => "subtitles",
        "1" when lines is [{ Text: "1" }, var times, ..] && times.Text.Contains("-->", StringComparison.Ordinal) => "subtitles",
        "<?xml" => "XML",
        "#!MLF!#" => "HTK labels",
        _ => null,
    };
}
