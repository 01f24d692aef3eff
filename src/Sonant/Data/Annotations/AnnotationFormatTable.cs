using System.Collections.Immutable;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// The annotation formats, a row each. Whatever depends on a format's name, extension or content looks it up here, so a new
/// format needs only a new row in <see cref="Default"/>. A table is immutable.
/// </summary>
internal sealed class AnnotationFormatTable
{
    private AnnotationFormatTable(ImmutableArray<AnnotationFormatRow> rows) => Rows = rows;

    /// <summary>The formats that Sonant knows. Those with a clear signature come first, and plain text takes the rest.</summary>
    public static AnnotationFormatTable Default { get; } = new(
    [
        .. UnreadableFormats.Binary,
        TextGridFormat.Row,
        new("whisper-json")
        {
            Extensions = [".json", ".jsonl"],
            Transcript = TranscriptTiming.Hints,
            Matches = (source, _) => WhisperJsonReader.Matches(source),
            Reader = WhisperJsonReader.Read,
        },
        new("other-json")
        {
            Extensions = [".json"],
            Transcript = TranscriptTiming.Hints,
            Matches = (source, _) => JsonFormat.IsForeign(source),
            Refusal = WhisperJsonReader.OtherJsonRefusal,
        },
        new("json")
        {
            Format = AnnotationFormat.Json,
            Extensions = [".json"],
            Matches = (source, _) => JsonFormat.Matches(source),
            Reader = JsonFormat.Read,
            Writer = JsonFormat.Write,
        },
        new("ratings")
        {
            Matches = (source, _) => RatingFile.Matches(source),
            Refusal = ("this is a table of ratings", "score it with --measure pronunciation"),
        },
        new("fave")
        {
            Extensions = [".tsv"],
            Transcript = TranscriptTiming.Hints,
            Matches = (source, _) => FaveReader.Matches(source),
            Reader = FaveReader.Read,
        },
        new("whisper-table")
        {
            Extensions = [".tsv", ".csv"],
            Transcript = TranscriptTiming.Hints,
            Matches = (source, _) => WhisperTableReader.Matches(source),
            Reader = WhisperTableReader.Read,
        },
        new("tsv")
        {
            Format = AnnotationFormat.Tsv,
            Extensions = [".tsv"],
            Matches = (source, _) => TsvFormat.Matches(source),
            Reader = TsvFormat.Read,
            Writer = TsvFormat.Write,
        },
        TextGridFormat.ChronologicalRow,
        EafFormat.Row,
        new("vtt")
        {
            Format = AnnotationFormat.Vtt,
            Extensions = [".vtt"],
            Transcript = TranscriptTiming.Hints,
            Matches = (source, _) => SubtitleReader.IsWebVtt(source),
            Reader = SubtitleReader.Read,
            Writer = SubtitleFormat.WriteWebVtt,
        },
        new("sbv")
        {
            Extensions = [".sbv"],
            Transcript = TranscriptTiming.Hints,
            Matches = (source, hasExtension) => hasExtension && SubtitleReader.IsSubRip(source, hasExtension),
            Reader = SubtitleReader.Read,
        },
        new("srt")
        {
            Format = AnnotationFormat.Srt,
            Extensions = [".srt"],
            Transcript = TranscriptTiming.Hints,
            Matches = SubtitleReader.IsSubRip,
            Reader = SubtitleReader.Read,
            Writer = SubtitleFormat.WriteSubRip,
        },
        new("chat")
        {
            Extensions = [".cha"],
            Transcript = TranscriptTiming.Hints,
            Matches = ChatReader.Matches,
            Reader = ChatReader.Read,
        },
        new("whisper-log")
        {
            Transcript = TranscriptTiming.Hints,
            Matches = (source, _) => WhisperLogReader.Matches(source),
            Reader = WhisperLogReader.Read,
        },
        .. UnreadableFormats.Textual,
        new("ctm")
        {
            Format = AnnotationFormat.Ctm,
            Extensions = [".ctm"],
            HoldsOneTier = true,
            Matches = CtmFormat.Matches,
            Reader = CtmFormat.Read,
            Writer = CtmFormat.Write,
        },
        new("trn")
        {
            Extensions = [".trn"],
            HoldsOneTier = true,
            Matches = TranscriptFormat.IsTrn,
            Reader = TranscriptFormat.ReadTrn,
        },
        new("text")
        {
            Format = AnnotationFormat.Text,
            Extensions = [".txt", ".text"],
            HoldsOneTier = true,
            Matches = (_, _) => true,
            Reader = TranscriptFormat.ReadText,
            Writer = TranscriptFormat.WriteText,
        },
    ]);

    /// <summary>The formats, in the order in which detection tries them.</summary>
    public ImmutableArray<AnnotationFormatRow> Rows { get; }

    /// <summary>A copy of the table with one more format, which takes precedence over the others.</summary>
    public AnnotationFormatTable With(AnnotationFormatRow row) => new([row, .. Rows]);

    /// <exception cref="ArgumentOutOfRangeException">The value is not one that the enum defines.</exception>
    public AnnotationFormatRow RowOf(AnnotationFormat format) =>
        Rows.FirstOrDefault(row => row.Format == format) ?? throw new ArgumentOutOfRangeException(nameof(format));

    /// <summary>The format with this name in any letter case, or null.</summary>
    public AnnotationFormatRow? FindByName(string name) =>
        Rows.FirstOrDefault(row => row.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The writable format that the extension of <paramref name="path"/> stands for, or null.</summary>
    public AnnotationFormatRow? FindWritableByExtension(string path) =>
        Rows.FirstOrDefault(row => row.CanWrite && row.OwnsExtensionOf(path));

    /// <summary>The first format that matches the source's content.</summary>
    public AnnotationFormatRow Detect(AnnotationSource source) =>
        Rows.First(row => row.Matches(source, row.OwnsExtensionOf(source.Name)));

    /// <summary>Reads a source in the format that its content shows.</summary>
    /// <exception cref="InputException">The source is malformed, or its format cannot be read.</exception>
    public IReadOnlyList<Annotation> Read(AnnotationSource source) => Detect(source).Read(source);

    /// <summary>Reads a file or a folder, as <see cref="AnnotationFile.Load(string, Action{Problem})"/> describes.</summary>
    public IReadOnlyList<Annotation> Load(string path, Action<Problem> skipped)
    {
        if (!Directory.Exists(path))
        {
            return Read(AnnotationSource.FromFile(path));
        }

        // When the folder has no file of any format, the first format's reader words the refusal.
        AnnotationFolderFormat[] formats = [.. Rows.Select(row => row.Folder).OfType<AnnotationFolderFormat>()];
        AnnotationFolderFormat chosen = formats.FirstOrDefault(format => format.FindFiles(path).Any()) ?? formats[0];
        return chosen.Load(path, skipped);
    }
}
