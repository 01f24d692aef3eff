using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Tells from their names which of the files beside a recording may be its transcript, and in what order.</summary>
internal static class TranscriptFiles
{
    public const string ExportFix = "export it as plain text, .docx, SRT, WebVTT, .eaf or a TextGrid";

    private const string WordExtension = ".docx";

    private static readonly string[] TextExtensions = [".lab", ".txt"];

    // The documents of annotation tools, which are their users' own work.
    private static readonly string[] TieredExtensions = [TextGridFolder.Extension, EafFormat.Extension];

    /// <summary>
    /// The extensions of transcripts, in order of precedence. Subtitles come late, because Sonant may have written them, and
    /// the formats that are only recognised come last.
    /// </summary>
    public static IReadOnlyList<string> Extensions { get; } =
    [
        .. TextExtensions
            .Union(TieredExtensions)
            .Append(WordExtension)
            .Union(ExtensionsOf(row => row is { Reader: not null, CanWrite: false }))
            .Union(ExtensionsOf(row => row.Reader is not null))
            .Union(ExtensionsOf(_ => true)),
    ];

    /// <summary>Whether the extension stands for plain text. The content may still show another format.</summary>
    public static bool IsPlain(string path) => HasAny(path, TextExtensions) || CorpusFolder.HasExtension(path, WordExtension);

    /// <summary>Whether the extension is that of an annotation tool's document, such as a TextGrid.</summary>
    public static bool IsTiered(string path) => HasAny(path, TieredExtensions);

    /// <summary>The name that a recording and its transcript share: <c>a</c> for <c>a.srt</c> and for <c>a.wav.srt</c>.</summary>
    public static string RecordingNameOf(string transcriptPath)
    {
        string name = Path.ChangeExtension(transcriptPath, null);
        return AudioFormats.HasAudioExtension(name) ? Path.ChangeExtension(name, null) : name;
    }

    /// <summary>The files that may be the transcript of the recording with this stem, in order of precedence.</summary>
    public static IEnumerable<string> Beside(CorpusFolder folder, string stem, string audioPath, CorpusOptions options)
    {
        // Naming tiers asks for a file that has tiers.
        IEnumerable<string> extensions = !options.ReadTextGrids ? Extensions.Where(IsPlain)
            : options.SpeakerTiers.Count > 0 ? TieredExtensions.Union(Extensions)
            : Extensions;

        // whisper.cpp adds its extension to the recording's whole name.
        string[] stems = [stem, stem + Path.GetExtension(audioPath)];
        IEnumerable<string> files =
            stems.SelectMany(name => extensions.Select(extension => folder.FindFile(name, extension))).OfType<string>();

        // A pattern such as a.* names every file, and must not change their order.
        bool IsNamed(string path) => folder.NamedTranscripts.Contains(Path.GetFileName(path));
        bool namesUsualFile = files.Any(path => IsNamed(path) && HasAny(path, [.. TextExtensions, TextGridFolder.Extension]));
        return namesUsualFile ? files : files.OrderByDescending(IsNamed);
    }

    /// <summary>Says why a recording has no transcript. A file that may have been meant as one is named.</summary>
    public static Problem ProblemOfMissing(CorpusFolder folder, string stem, string audioPath)
    {
        string pathStem = Path.Join(folder.DisplayPath, stem);
        string audioName = Path.GetFileName(audioPath);
        if (folder.FilesWithTaggedStem(stem).FirstOrDefault(path => IsTaggedTranscript(folder, path)) is { } tagged)
        {
            string fix = $"if it is one, call it {pathStem}{Path.GetExtension(tagged)}, or give it with --transcript";
            return new Problem(tagged, $"the file is not taken as the transcript of {audioName}, since its name differs", fix);
        }

        if (folder.FilesWithStem(stem).FirstOrDefault(IsOfUnknownKind) is { } unknown)
        {
            string cause = $"the file is named like {audioName}, but its extension is not that of a known kind of transcript";
            return new Problem(unknown, cause, $"{ExportFix}, or write what is said in {pathStem}.lab");
        }

        string writeFix = $"write what is said in {pathStem}.lab, or in a .txt or .TextGrid file of that name";
        return new Problem(audioPath, "the recording has no transcript", writeFix);
    }

    private static string[] ExtensionsOf(Func<AnnotationFormatRow, bool> condition) =>
    [
        .. AnnotationFormatTable.Default.Rows
            .Where(row => row.Transcript != TranscriptTiming.None && condition(row))
            .SelectMany(row => row.Extensions),
    ];

    private static bool HasAny(string path, IEnumerable<string> extensions) =>
        extensions.Any(extension => CorpusFolder.HasExtension(path, extension));

    // A file in a format that Sonant writes is most likely an earlier result.
    private static bool IsOfUnknownKind(string path) =>
        !AudioFormats.HasAudioExtension(path) && !HasAny(path, Extensions)
        && AnnotationFormatTable.Default.FindWritableByExtension(path) is null;

    // Downloaded subtitles have names such as talk.en.vtt. They may be translations, so they are only pointed out.
    private static bool IsTaggedTranscript(CorpusFolder folder, string path)
    {
        string stem = CorpusFolder.StemOf(path);
        bool isAnotherRecordings = folder.FilesWithStem(stem).Any(AudioFormats.HasAudioExtension);
        bool isResult = CorpusFolder.HasExtension(stem, ".sonant") || AudioFormats.HasAudioExtension(stem);
        return HasAny(path, Extensions) && !isAnotherRecordings && !isResult;
    }
}
