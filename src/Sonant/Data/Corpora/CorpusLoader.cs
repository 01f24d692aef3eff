using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Finds the layout of each folder under the inputs, and joins what the importers make of them.</summary>
internal sealed class CorpusLoader(CorpusOptions options)
{
    private static readonly string[] AnnotationExtensions = [".lab", ".txt", ".phn", ".wrd", ".textgrid"];

    private readonly List<ImportedUtterance> loadedEntries = [];
    private readonly List<Problem> problems = [];
    private readonly HashSet<(string Recording, string Id)> loadedKeys = [];

    // A shell pattern can name thousands of files in one folder, which is listed only once.
    private readonly Dictionary<string, CorpusFolder> foldersByPath = [];

    public Corpus Load(string[] paths)
    {
        HashSet<string> audioStems = [.. paths.Where(path => !IsAnnotation(path)).Select(WithoutExtension)];

        // A pattern such as anna/* names the transcripts along with their audio.
        foreach (string path in paths.Where(path => !(IsAnnotation(path) && audioStems.Contains(WithoutExtension(path)))))
        {
            LoadInput(path);
        }

        if (loadedEntries.Count == 0)
        {
            throw new InputException(EmptyCorpusProblem());
        }

        string layout = string.Join(", ", loadedEntries.Select(entry => entry.LayoutName).Distinct());
        return new Corpus(UniqueNames.Apply(loadedEntries), [.. problems.Distinct()], layout);
    }

    private static bool IsAnnotation(string path) =>
        AnnotationExtensions.Any(extension => CorpusFolder.HasExtension(path, extension)) && File.Exists(path);

    private static string WithoutExtension(string path) => Path.ChangeExtension(path, null);

    private void LoadInput(string path)
    {
        int known = problems.Count;
        List<CorpusFolder> folders = FoldersOf(path);
        if (folders.Count == 0)
        {
            return;
        }

        List<ImportedUtterance> entries = Import(TimitSplits.Select(path, folders, options.TimitSplit));
        if (entries.Count == 0 && problems.Skip(known).All(problem => problem.IsWarning))
        {
            problems.Add(new Problem(
                path, "there is no audio in this folder or under it", "name a folder of .wav, .flac or other recordings"));
        }

        int before = loadedEntries.Count;
        loadedEntries.AddRange(entries.Where(entry => loadedKeys.Add((RecordingPathOf(entry), entry.Utterance.Id))));
        if (entries.Count - (loadedEntries.Count - before) is > 0 and var repeats)
        {
            string cause = $"{MessageText.Count(repeats, "utterance is", "utterances are")} named twice, and taken once";
            problems.Add(Problem.Warning(path, cause, "name each file or folder once"));
        }
    }

    private static string RecordingPathOf(ImportedUtterance entry) => CorpusFolder.FullPathOf(entry.Utterance.Recording.Name);

    private List<CorpusFolder> FoldersOf(string path)
    {
        if (Directory.Exists(path))
        {
            return FolderWalker.Walk(path, problems);
        }

        if (!File.Exists(path))
        {
            problems.Add(new Problem(path is "" ? "\"\"" : path, "there is no such file or folder", "check the path"));
            return [];
        }

        if (IsAnnotation(path))
        {
            problems.Add(new Problem(
                path, "this is a transcript, not a recording", "name the audio, and keep this beside it under the same name"));
            return [];
        }

        string parent = Path.GetDirectoryName(path)!;
        if (!foldersByPath.TryGetValue(parent, out CorpusFolder? folder))
        {
            foldersByPath[parent] = folder = FolderWalker.Open(parent);
        }

        return [KaldiImporter.IsWavScp(path) ? folder : folder with { AudioFiles = [path], IsPartial = true }];
    }

    private List<ImportedUtterance> Import(List<CorpusFolder> folders)
    {
        List<ImportedUtterance> entries = [];
        ILookup<bool, CorpusFolder> isKaldi = folders.ToLookup(KaldiImporter.Matches);
        foreach (CorpusFolder folder in isKaldi[true])
        {
            entries.AddRange(KaldiImporter.Import(folder, options, problems));
        }

        // Audio that lies beside the data folders which list it is not a second corpus.
        HashSet<string> listed = [.. entries.Select(RecordingPathOf)];
        List<CorpusFolder> others = [.. isKaldi[false].Select(folder => WithoutListedAudio(listed, folder))];
        var speakers = new SpeakerFolders(others);
        foreach (CorpusFolder folder in others)
        {
            entries.AddRange(
                LibriSpeechImporter.Matches(folder) ? LibriSpeechImporter.Import(folder, options, problems)
                : TimitImporter.Matches(folder) ? TimitImporter.Import(folder, speakers, options, problems)
                : AudioFilesImporter.Import(folder, speakers, options, problems));
        }

        return entries;
    }

    private static CorpusFolder WithoutListedAudio(HashSet<string> listed, CorpusFolder folder)
    {
        string[] rest = [.. folder.AudioFiles.Where(path => !listed.Contains(CorpusFolder.FullPathOf(path)))];
        return rest.Length == folder.AudioFiles.Count ? folder : folder with { AudioFiles = rest, IsPartial = true };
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
