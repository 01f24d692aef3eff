using System.Text;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The visible files of one folder of a corpus, found by stem and extension.</summary>
internal sealed record Folder
{
    private static readonly string[] PreferredAudio = [".wav", ".flac", ".sph"];

    private readonly ILookup<string, string> filesByStem;

    /// <param name="root">The input that the folder was found under, as the user wrote it.</param>
    /// <param name="steps">The names of the folders that lead from <paramref name="root"/> to this one.</param>
    /// <param name="fileNames">The names of its files.</param>
    public Folder(string root, string[] steps, IEnumerable<string> fileNames)
    {
        (Root, Steps) = (root, steps);
        Location = Path.Combine([root, .. steps]);
        FullPath = FullPathOf(Location);
        Files = [.. fileNames.Order(StringComparer.Ordinal).Select(name => Path.Combine(Location, name))];
        Audio = [.. Files.Where(AudioFormats.HasAudioExtension)];
        filesByStem = Files.ToLookup(StemOf);
    }

    public string Root { get; }

    public string[] Steps { get; }

    /// <summary>The path as the user would write it, which is empty for the working directory.</summary>
    public string Location { get; }

    public string FullPath { get; }

    /// <summary>The paths of all its files, in ordinal order.</summary>
    public IReadOnlyList<string> Files { get; }

    /// <summary>The paths of the recordings to import.</summary>
    public IReadOnlyList<string> Audio { get; init; }

    /// <summary>True when only some of its recordings are wanted, so that transcripts of the others are no surprise.</summary>
    public bool IsPartial { get; init; }

    public static string FullPathOf(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path is "" ? "." : path));

    public static string StemOf(string path) => Composed(Path.GetFileNameWithoutExtension(path));

    public static bool HasExtension(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>A name in NFC, like all text that is read. macOS writes file names decomposed.</summary>
    public static string Composed(string name)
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
    public string? Find(string stem, string extension) => filesByStem[stem]
        .FirstOrDefault(file => Path.GetExtension(file.AsSpan()).Equals(extension, StringComparison.OrdinalIgnoreCase));

    /// <summary>The place of <paramref name="stem"/> under the root, with forward slashes.</summary>
    public string RelativePathOf(string stem) => string.Join('/', [.. Steps, stem]);

    /// <summary>One audio file for each stem. Where there are several, a lossless one is taken and a warning given.</summary>
    public List<(string Stem, string Path)> Recordings(List<Problem> problems)
    {
        List<(string, string)> recordings = [];
        foreach (IGrouping<string, string> copies in Audio.GroupBy(StemOf))
        {
            string chosen = copies.MinBy(Preference)!;
            recordings.Add((copies.Key, chosen));
            foreach (string other in copies.Where(copy => copy != chosen))
            {
                string cause = $"{Path.GetFileName(chosen)} has the same name and is used instead";
                problems.Add(Problem.Warning(other, cause, "rename one if they are different recordings"));
            }
        }

        return recordings;
    }

    private static int Preference(string path) =>
        Array.FindIndex(PreferredAudio, extension => HasExtension(path, extension)) is >= 0 and var rank ? rank : int.MaxValue;
}
