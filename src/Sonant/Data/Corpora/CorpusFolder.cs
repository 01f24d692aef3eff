using System.Text;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The visible files of one folder of a corpus, found by stem and extension.</summary>
internal sealed record CorpusFolder
{
    private static readonly string[] PreferredExtensions = [".wav", ".flac", ".sph"];

    private readonly ILookup<string, string> filesByStem;
    private readonly ILookup<string, string> filesByTaggedStem;

    /// <param name="root">The input that the folder was found under, as the user wrote it.</param>
    /// <param name="pathSegments">The names of the folders that lead from <paramref name="root"/> to this one.</param>
    /// <param name="fileNames">The names of the folder's files.</param>
    public CorpusFolder(string root, string[] pathSegments, IEnumerable<string> fileNames)
    {
        Root = root;
        PathSegments = pathSegments;
        DisplayPath = Path.Combine([root, .. pathSegments]);
        FullPath = FullPathOf(DisplayPath);
        Files = [.. fileNames.Order(StringComparer.Ordinal).Select(name => Path.Combine(DisplayPath, name))];
        AudioFiles = [.. Files.Where(AudioFormats.HasAudioExtension)];
        filesByStem = Files.ToLookup(StemOf);
        filesByTaggedStem = Files.Where(path => StemOf(path).Contains('.')).ToLookup(path => StemOf(StemOf(path)));
    }

    /// <summary>The input that the folder was found under, as the user wrote it.</summary>
    public string Root { get; }

    /// <summary>The names of the folders that lead from <see cref="Root"/> to this one.</summary>
    public string[] PathSegments { get; }

    /// <summary>The path as the user would write it, which is empty for the working directory.</summary>
    public string DisplayPath { get; }

    public string FullPath { get; }

    /// <summary>The paths of all the folder's files, in ordinal order.</summary>
    public IReadOnlyList<string> Files { get; }

    /// <summary>The paths of the recordings to import.</summary>
    public IReadOnlyList<string> AudioFiles { get; init; }

    /// <summary>True when only some of the recordings are wanted. Transcripts of the others then cause no warning.</summary>
    public bool IsPartial { get; init; }

    /// <summary>The names of the transcripts that were inputs along with the folder's one recording.</summary>
    public IReadOnlyList<string> NamedTranscripts { get; init; } = [];

    /// <summary>The table of paths and texts that was named as the input, if one was. Nothing else is then imported.</summary>
    public string? Manifest { get; init; }

    /// <summary>The absolute path without a trailing separator. An empty path means the working directory.</summary>
    public static string FullPathOf(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path is "" ? "." : path));

    /// <summary>The file name without its extension, in NFC.</summary>
    public static string StemOf(string path) => NormalizeToNfc(Path.GetFileNameWithoutExtension(path));

    public static bool HasExtension(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>Composes a name (NFC), as all text that is read is composed. macOS writes file names decomposed.</summary>
    public static string NormalizeToNfc(string name)
    {
        try
        {
            return name.Normalize(NormalizationForm.FormC);
        }
        catch (ArgumentException)
        {
            // A file name need not be valid Unicode.
            return name;
        }
    }

    /// <summary>The file with this stem, and this extension in any letter case; or null.</summary>
    public string? FindFile(string stem, string extension) => filesByStem[stem]
        .FirstOrDefault(file => Path.GetExtension(file.AsSpan()).Equals(extension, StringComparison.OrdinalIgnoreCase));

    public IEnumerable<string> FilesWithStem(string stem) => filesByStem[stem];

    /// <summary>The files that have this stem and then two extensions, as <c>talk.en.vtt</c> has.</summary>
    public IEnumerable<string> FilesWithTaggedStem(string stem) => filesByTaggedStem[stem];

    /// <summary>The path of <paramref name="stem"/> under the root, with forward slashes.</summary>
    public string RelativePathOf(string stem) => string.Join('/', [.. PathSegments, stem]);

    /// <summary>Picks one audio file for each stem. Of several, a lossless one is taken, and a warning is given.</summary>
    public List<(string Stem, string Path)> SelectRecordings(List<Problem> problems)
    {
        List<(string, string)> recordings = [];
        foreach (IGrouping<string, string> copies in AudioFiles.GroupBy(StemOf))
        {
            string chosen = copies.MinBy(ExtensionRank)!;
            recordings.Add((copies.Key, chosen));
            foreach (string other in copies.Where(copy => copy != chosen))
            {
                string cause = $"{Path.GetFileName(chosen)} has the same name and is used instead";
                problems.Add(Problem.Warning(other, cause, "rename one if they are different recordings"));
            }
        }

        return recordings;
    }

    // A lower rank is preferred.
    private static int ExtensionRank(string path)
    {
        int rank = Array.FindIndex(PreferredExtensions, extension => HasExtension(path, extension));
        return rank >= 0 ? rank : int.MaxValue;
    }
}
