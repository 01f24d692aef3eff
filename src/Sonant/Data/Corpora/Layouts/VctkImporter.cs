namespace Sonant.Corpora;

/// <summary>
/// Imports a speaker's folder of VCTK, in which the text of <c>wav48/p225/p225_001.wav</c> is <c>txt/p225/p225_001.txt</c>. In
/// release 0.92 the audio is under <c>wav48_silence_trimmed</c>, and two microphones share each text.
/// </summary>
internal static class VctkImporter
{
    private static readonly string[] MicrophoneSuffixes = ["_mic1", "_mic2"];

    public static bool Matches(CorpusFolder folder) => folder.AudioFiles.Count > 0 && Directory.Exists(TextFolderOf(folder));

    public static List<ImportedUtterance> Import(CorpusFolder folder, ImportContext context)
    {
        string textFolder = TextFolderOf(folder)!;
        string speaker = CorpusFolder.NormalizeToNfc(Path.GetFileName(folder.FullPath));
        List<ImportedUtterance> entries = [];
        foreach ((string stem, string path) in folder.SelectRecordings(context.Problems))
        {
            string suffix = MicrophoneSuffixes.FirstOrDefault(end => stem.EndsWith(end, StringComparison.Ordinal), "");
            string textPath = Path.Combine(textFolder, stem[..^suffix.Length] + ".txt");
            var utterance = new Utterance(stem, speaker, Recording.FromFile(path, context.Options.Channel))
            {
                RelativePath = folder.RelativePathOf(stem),
            };
            Transcript transcript = context.Transcripts.Read(textPath);
            entries.Add(new ImportedUtterance(transcript.AttachTo(utterance), folder, Path.GetDirectoryName(textFolder)));
        }

        return entries;
    }

    // Resampled copies of the corpus call the folder of audio wav16, wav22 and the like.
    private static string? TextFolderOf(CorpusFolder folder)
    {
        var speakerFolder = new DirectoryInfo(folder.FullPath);
        return speakerFolder.Parent is { Parent: { } root } audio && audio.Name.StartsWith("wav", StringComparison.Ordinal)
            ? Path.Combine(root.FullName, "txt", speakerFolder.Name)
            : null;
    }
}
