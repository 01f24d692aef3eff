using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Finds the layout of each folder under the inputs, imports the folders, and joins them into one corpus.</summary>
internal sealed class CorpusLoader
{
    private readonly IReadOnlyList<CorpusLayout> layouts;
    private readonly CorpusOptions options;
    private readonly CancellationToken cancellation;
    private readonly string[] transcriptExtensions;
    private readonly TranscriptReader transcripts;

    // The options with which folders are imported. A transcript that the options give makes the corpus's own ones unneeded.
    private readonly CorpusOptions importOptions;

    private readonly List<ImportedUtterance> loadedEntries = [];
    private readonly HashSet<(string RecordingPath, string Id)> loadedKeys = [];
    private readonly List<Problem> problems = [];
    private readonly List<string?> notes = [];

    // A shell pattern can name thousands of files in one folder, which is then listed only once.
    private readonly Dictionary<string, CorpusFolder> foldersByPath = [];

    /// <param name="layouts">The layouts to try, in order of precedence. The last must match any folder.</param>
    /// <param name="options">How the corpus is loaded.</param>
    /// <param name="cancellation">Checked before each folder is listed or imported.</param>
    public CorpusLoader(IReadOnlyList<CorpusLayout> layouts, CorpusOptions options, CancellationToken cancellation)
    {
        this.layouts = layouts;
        this.options = options;
        this.cancellation = cancellation;
        transcriptExtensions = [.. layouts.SelectMany(layout => layout.TranscriptExtensions)];
        bool givesTranscript = (options.TranscriptFile ?? options.TranscriptText) is not null;
        importOptions = givesTranscript ? options with { ReadTextGrids = false, NeedsText = false } : options;
        transcripts = new TranscriptReader(importOptions, problems);
    }

    /// <exception cref="InputException">No utterance could be loaded, or the TIMIT split is missing or does not fit.</exception>
    public Corpus Load(string[] paths, IProgress<ProgressReport>? progress = null)
    {
        // A pattern such as anna/* names the transcripts along with their audio. Those transcripts are not inputs of their own.
        HashSet<string> audioStems = [.. paths.Where(path => !IsTranscript(path)).Select(WithoutExtension)];
        bool GoesWithAudio(string path) => IsTranscript(path) && audioStems.Contains(TranscriptFiles.RecordingNameOf(path));
        string[] inputs = [.. paths.Where(path => !GoesWithAudio(path))];
        ILookup<string, string> transcriptsByStem =
            paths.Where(GoesWithAudio).ToLookup(TranscriptFiles.RecordingNameOf, path => Path.GetFileName(path));

        var tracker = new ProgressTracker(progress);
        tracker.BeginStage("Finding recordings", inputs.Length);
        foreach (string path in inputs)
        {
            cancellation.ThrowIfCancellationRequested();
            LoadInput(path, [.. transcriptsByStem[WithoutExtension(path)]]);
            tracker.Advance(1);
        }

        if (loadedEntries.Count == 0)
        {
            throw new InputException(EmptyCorpusProblem());
        }

        string layoutNames = string.Join(", ", loadedEntries.Select(entry => entry.LayoutName).Distinct());
        List<ImportedUtterance> entries = loadedEntries.ConvertAll(entry => SpeakerNaming.Apply(entry, options));
        if (ReadGivenTranscript() is { } given)
        {
            entries = entries.ConvertAll(entry => WithTranscript(entry, given));
        }

        notes.Add(options.NeedsText ? transcripts.DescribeTierChoices() : null);
        notes.Add(SpeakerNaming.DescribeUnknownSpeakers(entries));
        return new Corpus(UniqueNames.Apply(entries), [.. problems.Distinct()], layoutNames)
        {
            Notes = [.. notes.OfType<string>()],
        };
    }

    private static string WithoutExtension(string path) => Path.ChangeExtension(path, null);

    private static string RecordingPathOf(ImportedUtterance entry) => CorpusFolder.FullPathOf(entry.Utterance.Recording.Name);

    private static CorpusFolder WithoutListedAudio(HashSet<string> listedPaths, CorpusFolder folder)
    {
        string[] unlisted = [.. folder.AudioFiles.Where(path => !listedPaths.Contains(CorpusFolder.FullPathOf(path)))];
        return unlisted.Length == folder.AudioFiles.Count ? folder : folder with { AudioFiles = unlisted, IsPartial = true };
    }

    private static Problem ProblemOfTranscriptAsInput(string path)
    {
        const string TranscriptFix = "name the audio, and keep this beside it under the same name";
        const string NeitherCause = "this is neither a recording nor a table of paths and texts";
        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".tsv" or ".csv" =>
                new(path, NeitherCause, $"start a table with a header such as 'path,text'; for a transcript, {TranscriptFix}"),
            ".json" or ".jsonl" =>
                new(path, NeitherCause, $"put one object with 'path' and 'text' on each line; for a transcript, {TranscriptFix}"),
            _ => new(path, "this is a transcript, not a recording", $"{TranscriptFix}, or give this with --transcript"),
        };
    }

    private static bool HasTranscript(ImportedUtterance entry) =>
        entry.SessionImporter is not null || entry.Utterance.Text is not null || entry.Utterance.Tiers.Count > 0;

    private Transcript? ReadGivenTranscript()
    {
        if (options.TranscriptFile is not { } path)
        {
            return options.TranscriptText is { } text ? Transcript.FromText(text) : null;
        }

        var reader = new TranscriptReader(options, problems);
        Transcript transcript = reader.Read(path);
        notes.Add(reader.DescribeTierChoices());
        return transcript.Problem is { } problem ? throw new InputException(problem) : transcript;
    }

    private ImportedUtterance WithTranscript(ImportedUtterance entry, Transcript transcript)
    {
        Utterance utterance = entry.Utterance;
        SessionImporter? turns =
            utterance.IsSegment ? null : SessionImporter.FromTranscript(transcript, utterance.Recording, options);
        return entry with { Utterance = transcript.AttachTo(utterance), SessionImporter = turns ?? entry.SessionImporter };
    }

    private bool IsManifest(string path) => layouts.Any(layout => layout.IsManifest?.Invoke(path) == true);

    private bool IsTranscript(string path) =>
        transcriptExtensions.Any(extension => CorpusFolder.HasExtension(path, extension)) && File.Exists(path);

    private bool ListsItsAudio(CorpusFolder folder) => layouts.Any(layout => layout.ListsItsAudio && layout.Matches(folder));

    private void LoadInput(string path, string[] namedTranscripts)
    {
        int earlierProblemCount = problems.Count;
        List<CorpusFolder> folders = FoldersOf(path, namedTranscripts);
        if (folders.Count == 0)
        {
            return;
        }

        List<ImportedUtterance> entries = folders is [{ Manifest: not null }]
            ? Import(folders, layouts.Where(layout => layout.IsManifest is not null))
            : Import(TimitSplits.Select(path, folders, options.TimitSplit));
        if (entries.Count == 0 && problems.Skip(earlierProblemCount).All(problem => problem.IsWarning))
        {
            problems.Add(new Problem(
                path, "there is no audio in this folder or under it", "name a folder of .wav, .flac or other recordings"));
        }

        AddUnlessLoaded(entries, path);
    }

    private void AddUnlessLoaded(List<ImportedUtterance> entries, string inputPath)
    {
        int repeatCount = 0;
        foreach (ImportedUtterance entry in entries)
        {
            if (loadedKeys.Add((RecordingPathOf(entry), entry.Utterance.Id)))
            {
                loadedEntries.Add(entry);
            }
            else
            {
                repeatCount++;
            }
        }

        if (repeatCount > 0)
        {
            string cause = $"{MessageText.Count(repeatCount, "utterance is", "utterances are")} named twice, and taken once";
            problems.Add(Problem.Warning(inputPath, cause, "name each file or folder once"));
        }
    }

    // A folder gives itself and all folders under it. An audio file gives its folder, restricted to that one recording.
    private List<CorpusFolder> FoldersOf(string path, string[] namedTranscripts)
    {
        if (Directory.Exists(path))
        {
            return FolderWalker.Walk(path, ListsItsAudio, problems, cancellation);
        }

        if (!File.Exists(path))
        {
            problems.Add(new Problem(path is "" ? "\"\"" : path, "there is no such file or folder", "check the path"));
            return [];
        }

        if (IsManifest(path))
        {
            return [new CorpusFolder(Path.GetDirectoryName(path)!, [], []) { Manifest = path }];
        }

        if (IsTranscript(path))
        {
            problems.Add(ProblemOfTranscriptAsInput(path));
            return [];
        }

        string parent = Path.GetDirectoryName(path)!;
        if (!foldersByPath.TryGetValue(parent, out CorpusFolder? folder))
        {
            folder = FolderWalker.Open(parent);
            foldersByPath[parent] = folder;
        }

        bool isAudioList = layouts.Any(layout => layout.IsAudioList?.Invoke(path) == true);
        return isAudioList
            ? [folder]
            : [folder with { AudioFiles = [path], IsPartial = true, NamedTranscripts = namedTranscripts }];
    }

    // The folders that list their audio go first, so that the audio which lies beside them is not taken as a second corpus.
    private List<ImportedUtterance> Import(List<CorpusFolder> folders)
    {
        ILookup<bool, CorpusFolder> byListsItsAudio = folders.ToLookup(ListsItsAudio);
        List<ImportedUtterance> listed = Import([.. byListsItsAudio[true]], layouts.Where(layout => layout.ListsItsAudio));

        HashSet<string> listedPaths = [.. listed.Select(RecordingPathOf)];
        List<CorpusFolder> otherFolders = [.. byListsItsAudio[false].Select(folder => WithoutListedAudio(listedPaths, folder))];
        IEnumerable<CorpusLayout> otherLayouts = layouts.Where(layout => !layout.ListsItsAudio && !layout.KeepsTranscriptsApart);
        List<ImportedUtterance> entries = [.. listed, .. Import(otherFolders, otherLayouts)];
        bool lacksTranscripts = entries.Count == 0 || !entries.TrueForAll(HasTranscript);
        return lacksTranscripts && importOptions is { ReadTranscripts: true, NeedsText: true }
            ? AddSeparateTranscripts(entries, otherFolders)
            : entries;
    }

    // Replaces the entries that have no transcript with those of the layouts that keep their transcripts apart. A table may list
    // only some of a folder's recordings, as Common Voice's do, and the rest of that folder is then left out.
    private List<ImportedUtterance> AddSeparateTranscripts(List<ImportedUtterance> entries, List<CorpusFolder> folders)
    {
        HashSet<string> transcribedPaths = [.. entries.Where(HasTranscript).Select(RecordingPathOf)];
        List<ImportedUtterance> added = Import(folders, layouts.Where(layout => layout.KeepsTranscriptsApart));
        added.RemoveAll(entry => transcribedPaths.Contains(RecordingPathOf(entry)));

        HashSet<string> addedPaths = [.. added.Select(RecordingPathOf)];
        HashSet<string> addedFolders = [.. added.Select(entry => entry.Folder.FullPath)];
        entries.RemoveAll(entry => addedPaths.Contains(RecordingPathOf(entry)));
        int unlistedCount = entries.RemoveAll(entry =>
            !HasTranscript(entry) && entry.Utterance.TranscriptFile is null && addedFolders.Contains(entry.Folder.FullPath));
        if (unlistedCount > 0)
        {
            string unlisted = MessageText.Count(unlistedCount, "recording");
            notes.Add($"Left out {unlisted} that {added[0].Utterance.TranscriptFile} does not list.");
        }

        return [.. entries, .. added];
    }

    private List<ImportedUtterance> Import(List<CorpusFolder> folders, IEnumerable<CorpusLayout> candidates)
    {
        var context = new ImportContext(importOptions, new SpeakerFolders(folders), problems) { Transcripts = transcripts };
        List<ImportedUtterance> entries = [];
        foreach (CorpusFolder folder in folders)
        {
            cancellation.ThrowIfCancellationRequested();
            if (candidates.FirstOrDefault(candidate => candidate.Matches(folder)) is { } layout)
            {
                entries.AddRange(layout.Import(folder, context).Select(entry => entry with { LayoutName = layout.Name }));
            }
        }

        return entries;
    }

    private Problem EmptyCorpusProblem()
    {
        Problem[] errors = [.. problems.Where(problem => !problem.IsWarning).Distinct()];
        return errors switch
        {
            [] => new Problem("the corpus", "no input was named", "name an audio file or a folder"),
            [var only] => only,
            [var first, ..] => first with
            {
                Cause = $"{first.Cause} (the first of {errors.Length} problems, which leave nothing to load)",
            },
        };
    }
}
