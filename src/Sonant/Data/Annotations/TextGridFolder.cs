using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Finds and reads the TextGrids under a folder.</summary>
internal static partial class TextGridFolder
{
    /// <summary>The stem of a result that goes beside a user's own TextGrid. <paramref name="copyNumber"/> counts from 1.</summary>
    public static string SideBySideStem(string stem, int copyNumber) =>
        copyNumber == 1 ? $"{stem}.sonant" : FormattableString.Invariant($"{stem}.sonant-{copyNumber}");

    /// <summary>The name of the utterance in a file: its stem, less what <see cref="SideBySideStem"/> adds.</summary>
    public static string UtteranceNameOf(string path) => SideBySideSuffixPattern().Replace(Path.GetFileNameWithoutExtension(path), "");

    /// <summary>The TextGrids at any depth, less the ._ files of macOS. Links to folders are not followed.</summary>
    public static IEnumerable<string> FindFiles(string folder)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 };
        return new FileSystemEnumerable<string>(folder, (ref entry) => entry.ToSpecifiedFullPath(), options)
        {
            ShouldRecursePredicate = (ref entry) =>
                !entry.FileName.StartsWith('.') && !entry.Attributes.HasFlag(FileAttributes.ReparsePoint),
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory
                && entry.FileName.EndsWith(".TextGrid", StringComparison.OrdinalIgnoreCase)
                && !entry.FileName.StartsWith("._", StringComparison.Ordinal),
        };
    }

    /// <summary>An id is the file's stem or, where files share that, its place in the folder.</summary>
    public static IReadOnlyList<Annotation> Read(string folder, Action<Problem> skipped)
    {
        // The shortest name for a place is the user's own file, where a result lies beside it.
        List<(string Path, string Place)> files =
        [
            .. FindFiles(folder).Select(path => (Path: path, Place: RelativePathOf(folder, path)))
                .OrderBy(file => file.Place, StringComparer.Ordinal).ThenBy(file => file.Path.Length)
                .ThenBy(file => file.Path, StringComparer.Ordinal).DistinctBy(file => file.Place),
        ];
        if (files.Count == 0)
        {
            throw new InputException(folder, "there are no TextGrids in this folder", "name a file, or a folder of TextGrids");
        }

        var sharing = files.CountBy(file => UtteranceNameOf(file.Path), StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
        var annotations = new List<Annotation>();
        foreach ((string path, string place) in files)
        {
            try
            {
                string id = sharing[UtteranceNameOf(path)] == 1 ? UtteranceNameOf(path) : place;
                annotations.Add(TextGridReader.Read(path, TextFile.ReadAll(path), id) with { RelativePath = place });
            }
            catch (InputException error)
            {
                skipped(error.Problem);
            }
        }

        return annotations;
    }

    private static string RelativePathOf(string folder, string path) =>
        Path.Join(Path.GetDirectoryName(Path.GetRelativePath(folder, path)), UtteranceNameOf(path))
            .Replace(Path.DirectorySeparatorChar, '/');

    [GeneratedRegex(@"\.sonant(-\d+)?$")]
    private static partial Regex SideBySideSuffixPattern();
}
