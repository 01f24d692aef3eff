using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Finds and reads the TextGrids under a folder, and maps between their file names and utterance names.</summary>
internal static partial class TextGridFolder
{
    public const string Extension = ".TextGrid";

    /// <summary>The stem of a result that goes beside a user's own TextGrid. Copies are numbered from 1.</summary>
    public static string SideBySideStem(string stem, int copyNumber) =>
        copyNumber == 1 ? $"{stem}.sonant" : FormattableString.Invariant($"{stem}.sonant-{copyNumber}");

    /// <summary>The name of the utterance in a file: its stem, without what <see cref="SideBySideStem"/> adds.</summary>
    public static string UtteranceNameOf(string path) =>
        SideBySideSuffixPattern().Replace(Path.GetFileNameWithoutExtension(path), "");

    /// <summary>The TextGrids at any depth, without the ._ files of macOS. Hidden and linked folders are not entered.</summary>
    public static IEnumerable<string> FindFiles(string folder)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 };
        return new FileSystemEnumerable<string>(folder, (ref entry) => entry.ToSpecifiedFullPath(), options)
        {
            ShouldRecursePredicate = (ref entry) =>
                !entry.FileName.StartsWith('.') && !entry.Attributes.HasFlag(FileAttributes.ReparsePoint),
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory
                && entry.FileName.EndsWith(Extension, StringComparison.OrdinalIgnoreCase)
                && !entry.FileName.StartsWith("._", StringComparison.Ordinal),
        };
    }

    /// <summary>
    /// Reads a TextGrid for each utterance. An utterance's id is its file's stem or, where files share a stem, its path within
    /// the folder.
    /// </summary>
    /// <param name="folder">The folder.</param>
    /// <param name="skipped">Called for each file that cannot be read.</param>
    /// <exception cref="InputException">The folder has no TextGrids.</exception>
    public static IReadOnlyList<Annotation> Read(string folder, Action<Problem> skipped)
    {
        List<(string Path, string RelativePath)> files = FindOneFilePerUtterance(folder);
        if (files.Count == 0)
        {
            throw new InputException(folder, "there are no TextGrids in this folder", "name a file, or a folder of TextGrids");
        }

        Dictionary<string, int> fileCountByName = files
            .CountBy(file => UtteranceNameOf(file.Path), StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
        var annotations = new List<Annotation>();
        foreach ((string path, string relativePath) in files)
        {
            string name = UtteranceNameOf(path);
            string id = fileCountByName[name] == 1 ? name : relativePath;
            try
            {
                annotations.Add(TextGridReader.Read(path, TextFile.ReadAll(path), id) with { RelativePath = relativePath });
            }
            catch (InputException error)
            {
                skipped(error.Problem);
            }
        }

        return annotations;
    }

    // Where results lie beside the user's own TextGrid, the user's is taken: it has the shortest name.
    private static List<(string Path, string RelativePath)> FindOneFilePerUtterance(string folder) =>
    [
        .. FindFiles(folder)
            .Select(path => (Path: path, RelativePath: RelativePathOf(folder, path)))
            .OrderBy(file => file.RelativePath, StringComparer.Ordinal)
            .ThenBy(file => file.Path.Length)
            .ThenBy(file => file.Path, StringComparer.Ordinal)
            .DistinctBy(file => file.RelativePath),
    ];

    private static string RelativePathOf(string folder, string path)
    {
        string? subfolder = Path.GetDirectoryName(Path.GetRelativePath(folder, path));
        return Path.Join(subfolder, UtteranceNameOf(path)).Replace(Path.DirectorySeparatorChar, '/');
    }

    [GeneratedRegex(@"\.sonant(-\d+)?$")]
    private static partial Regex SideBySideSuffixPattern();
}
