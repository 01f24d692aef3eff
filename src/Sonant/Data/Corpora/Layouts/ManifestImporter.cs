using System.Text;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Corpora;

/// <summary>Imports the utterances that the manifests of a folder list, in any <see cref="ManifestFormat"/>.</summary>
internal sealed class ManifestImporter(ManifestFormat format)
{
    // A relative path starts from one of these, which are themselves relative to the manifest's folder.
    private static readonly string[] AudioFolders = ["", "clips", "wavs", "wav", "audio", ".."];

    // LJSpeech and early releases of Common Voice leave out the extension.
    private static readonly string[] ImpliedExtensions = [".wav", ".flac", ".mp3", ""];

    public static CorpusLayout LayoutOf(ManifestFormat format)
    {
        var importer = new ManifestImporter(format);
        return new CorpusLayout(format.Name, folder => importer.ManifestsOf(folder).Any(), importer.Import)
        {
            IsManifest = format.Matches,
            KeepsTranscriptsApart = true,
        };
    }

    private static string FirstFilled(TableRow row, IEnumerable<string> columns) =>
        columns.Select(column => row[column]).FirstOrDefault(cell => cell.Length > 0, "");

    // Reads one manifest. The rows whose audio is missing are reported together, since a corpus is often copied in part.
    private static List<Clip> ReadClips(string path, ImportContext context)
    {
        List<Problem> problems = context.Problems;
        List<Clip> clips = [];
        List<TableRow> withoutAudio = [];
        try
        {
            IEnumerable<TextLine> lines = TextFile.ReadRawLines(path, context.Options.Encoding, problems.Add);
            List<TableRow> rows = ManifestFormat.ReadRows(path, lines, problems);
            foreach (TableRow row in rows)
            {
                if (FindAudio(path, FirstFilled(row, ManifestFormat.PathColumns)) is not { } audioPath)
                {
                    withoutAudio.Add(row);
                }
                else if (ParseClip(row, audioPath, problems) is { } clip)
                {
                    clips.Add(clip);
                }
            }

            if (rows.Count == 0)
            {
                problems.Add(new Problem(path, "the table lists no recordings", "give each a row with its path and its text"));
            }
        }
        catch (InputException error)
        {
            problems.Add(error.Problem);
        }

        if (withoutAudio is [var first, ..])
        {
            string others = withoutAudio.Count > 1 ? $", nor for {MessageText.Count(withoutAudio.Count - 1, "later row")}" : "";
            string firstPath = MessageText.Quote(FirstFilled(first, ManifestFormat.PathColumns));
            string cause = $"there is no recording for {firstPath}{others}";
            problems.Add(new Problem(path, cause, "give each path from the table's folder, or in full", first.Line));
        }

        return clips;
    }

    private static string? FindAudio(string manifestPath, string cell)
    {
        string manifestFolder = Path.GetDirectoryName(manifestPath)!;
        string[] extensions = AudioFormats.HasAudioExtension(cell) ? [""] : ImpliedExtensions;

        // The table may have been written on Windows, and macOS writes file names decomposed.
        string[] spellings = [cell, cell.Replace('\\', '/'), cell.Normalize(NormalizationForm.FormD)];
        IEnumerable<string> candidates =
            from name in spellings.Distinct()
            from folder in AudioFolders.Select(audioFolder => Path.Combine(manifestFolder, audioFolder)).Append("")
            from extension in extensions
            select Path.Combine(folder, name + extension);
        return candidates.FirstOrDefault(File.Exists);
    }

    // Only NeMo's rows mark a segment. A duration without an offset merely describes the whole file.
    private static Clip? ParseClip(TableRow row, string audioPath, List<Problem> problems)
    {
        if (row[ManifestFormat.NemoPathColumn] is "" || row["offset"] is "")
        {
            return new Clip(row, audioPath, 0, null);
        }

        try
        {
            double offset = row.GetNumber("offset");
            double duration = row["duration"] is "" ? 0 : row.GetNumber("duration");
            if (offset < 0 || duration < 0 || !AnnotationFields.IsValidTime(offset + duration))
            {
                throw row.CreateError("the offset and the duration are not a stretch of time", "give seconds, from 0 up");
            }

            return new Clip(row, audioPath, offset, duration > 0 ? offset + duration : null);
        }
        catch (InputException error)
        {
            problems.Add(error.Problem);
            return null;
        }
    }

    // The splits of a corpus may share rows, so only a repeat with another text gets a warning.
    private static List<Clip> WithoutRepeats(IEnumerable<Clip> clips, List<Problem> problems)
    {
        OrderedDictionary<(string, double, double?), Clip> firstClips = [];
        foreach (Clip clip in clips)
        {
            (string, double, double?) key = (clip.FullPath, clip.Start, clip.End);
            if (!firstClips.TryAdd(key, clip) && firstClips[key].Text != clip.Text)
            {
                const string Cause = "an earlier row gives this recording another text, which is used";
                problems.Add(Problem.Warning(clip.Row.Path, Cause, "remove one of the rows", clip.Row.Line));
            }
        }

        return [.. firstClips.Values];
    }

    // Gives a folder for each directory of audio. They lie under the input if all the audio does, and otherwise under the
    // deepest directory that holds all the audio.
    private static Dictionary<string, CorpusFolder> AudioFoldersOf(List<Clip> clips, string inputRoot)
    {
        ILookup<string, string> namesByDirectory =
            clips.ToLookup(clip => clip.Directory, clip => Path.GetFileName(clip.FullPath));
        bool HoldsAll(string root) => namesByDirectory.All(names => SegmentsBetween(root, names.Key) is not ["..", ..]);

        string root = HoldsAll(inputRoot) ? inputRoot : clips[0].Directory;
        while (!HoldsAll(root) && Path.GetDirectoryName(root) is { } parent)
        {
            root = parent;
        }

        return namesByDirectory.ToDictionary(
            names => names.Key, names => new CorpusFolder(root, SegmentsBetween(root, names.Key), names.Distinct()));
    }

    // On Windows a directory on another drive has no relative path, and its drive letter becomes the first segment.
    private static string[] SegmentsBetween(string root, string directory) =>
    [
        .. Path.GetRelativePath(CorpusFolder.FullPathOf(root), directory)
            .Split([Path.DirectorySeparatorChar, Path.VolumeSeparatorChar], StringSplitOptions.RemoveEmptyEntries)
            .Where(segment => segment != "."),
    ];

    private static Transcript TranscriptOf(Clip clip)
    {
        TableRow row = clip.Row;
        Problem problem = row.Header.Intersect(ManifestFormat.TextColumns).Any()
            ? new(row.Path, "the row's text is empty", "write what is said", row.Line)
            : new(row.Path, "the row has no column of text", "call that column text, sentence or transcription", row.Line);
        return (clip.Text is "" ? Transcript.Missing(problem) : Transcript.FromText(clip.Text)) with { FilePath = row.Path };
    }

    private IEnumerable<string> ManifestsOf(CorpusFolder folder)
    {
        if (folder.Manifest is { } named)
        {
            return format.Matches(named) ? [named] : [];
        }

        return folder.IsPartial ? [] : format.FindCandidates(folder).Where(format.Matches);
    }

    private List<ImportedUtterance> Import(CorpusFolder folder, ImportContext context)
    {
        List<Clip> clips = WithoutRepeats(ManifestsOf(folder).SelectMany(path => ReadClips(path, context)), context.Problems);
        Dictionary<string, CorpusFolder> audioFolders = AudioFoldersOf(clips, folder.Root);
        var speakerFolders = new SpeakerFolders(audioFolders.Values);
        List<ImportedUtterance> entries = [];
        foreach (IGrouping<string, Clip> segments in clips.GroupBy(clip => clip.FullPath))
        {
            Clip first = segments.First();
            CorpusFolder audioFolder = audioFolders[first.Directory];
            string stem = CorpusFolder.StemOf(first.AudioPath);
            var recording = Recording.FromFile(first.AudioPath, context.Options.Channel);
            bool isDivided = first.Start > 0 || segments.Count() > 1;
            foreach (Clip clip in segments)
            {
                // A segment is named after its start in milliseconds, so that its id is the same in every manifest.
                string id = isDivided ? Invariant($"{stem}-{clip.Start * 1000:00000000}") : stem;
                (string speaker, string? scope) = FirstFilled(clip.Row, ManifestFormat.SpeakerColumns) switch
                {
                    not "" and var name => (name, folder.FullPath),
                    _ when format.HasOneSpeaker => (Path.GetFileName(folder.FullPath), folder.FullPath),
                    _ => speakerFolders.SpeakerOf(audioFolder, id),
                };
                var utterance = new Utterance(id, speaker, recording)
                {
                    Start = clip.Start,
                    End = clip.End,
                    RelativePath = audioFolder.RelativePathOf(id),
                };
                Transcript transcript = context.Options.ReadTranscripts ? TranscriptOf(clip) : default;
                entries.Add(new ImportedUtterance(transcript.AttachTo(utterance), audioFolder, scope));
            }
        }

        return entries;
    }

    /// <summary>A row whose audio was found. Its times are in seconds, and a null end is the end of the recording.</summary>
    private sealed record Clip(TableRow Row, string AudioPath, double Start, double? End)
    {
        public string FullPath { get; } = CorpusFolder.FullPathOf(AudioPath);

        public string Text { get; } = FirstFilled(Row, ManifestFormat.TextColumns);

        public string Directory => Path.GetDirectoryName(FullPath)!;
    }
}
