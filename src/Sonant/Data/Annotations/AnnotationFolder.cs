using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// Finds and reads the files of a format that has a file for each recording, and maps between their names and utterance names.
/// </summary>
/// <param name="Extension">The extension of the files, with its dot.</param>
/// <param name="Noun">What messages call one file, such as <c>TextGrid</c>.</param>
internal sealed partial record AnnotationFolder(string Extension, string Noun)
{
    /// <summary>Parses a file, given its path, its text and its utterance's id.</summary>
    public required Func<string, string, string, Annotation> Parse { get; init; }

    /// <summary>Writes an annotation as the text of the file at a path.</summary>
    public required Action<TextWriter, Annotation, string> Write { get; init; }

    /// <summary>Whether the file at a path may be replaced by an annotation without loss of anyone's work.</summary>
    public required Func<string, Annotation, bool> CanReplace { get; init; }

    /// <summary>The stem of a result that goes beside a user's own file. Copies are numbered from 1.</summary>
    public static string SideBySideStem(string stem, int copyNumber) =>
        copyNumber == 1 ? $"{stem}.sonant" : FormattableString.Invariant($"{stem}.sonant-{copyNumber}");

    /// <summary>The name of the utterance in a file: its stem, without what <see cref="SideBySideStem"/> adds.</summary>
    public static string UtteranceNameOf(string path) =>
        SideBySideSuffixPattern().Replace(Path.GetFileNameWithoutExtension(path), "");

    /// <summary>The files at any depth, without the ._ files of macOS. Hidden and linked folders are not entered.</summary>
    public IEnumerable<string> FindFiles(string folder)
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
    /// Reads a file for each utterance. An utterance's id is its file's stem or, where files share a stem, its path within
    /// the folder.
    /// </summary>
    /// <param name="folder">The folder.</param>
    /// <param name="skipped">Called for each file that cannot be read.</param>
    /// <exception cref="InputException">The folder has no file of the format.</exception>
    public IReadOnlyList<Annotation> Read(string folder, Action<Problem> skipped)
    {
        List<(string Path, string RelativePath)> files = FindOneFilePerUtterance(folder);
        if (files.Count == 0)
        {
            throw new InputException(folder, $"there are no {Noun}s in this folder", $"name a file, or a folder of {Noun}s");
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
                annotations.Add(Parse(path, TextFile.ReadAll(path), id) with { RelativePath = relativePath });
            }
            catch (InputException error)
            {
                skipped(error.Problem);
            }
        }

        return annotations;
    }

    /// <summary>Writes a folder or a file, as <see cref="AnnotationFolderSaver.Save"/> describes.</summary>
    public IReadOnlyList<Problem> Save(string path, IEnumerable<Annotation> annotations) =>
        new AnnotationFolderSaver(this).Save(path, annotations);

    // Where results lie beside the user's own file, the user's is taken: it has the shortest name.
    private List<(string Path, string RelativePath)> FindOneFilePerUtterance(string folder) =>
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
