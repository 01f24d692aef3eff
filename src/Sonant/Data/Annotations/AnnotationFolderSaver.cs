using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Annotations;

/// <summary>Saves a file for each result of one run, named so that neither a user's work nor another result is lost.</summary>
internal sealed class AnnotationFolderSaver(AnnotationFolder format)
{
    private readonly List<Problem> problems = [];

    // Letter case is ignored, as it is by the usual file systems of Windows and macOS.
    private readonly Dictionary<string, string> idByWrittenPath = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Writes a folder that mirrors the corpus, or a single file if <paramref name="path"/> names one and there is only one
    /// annotation. Returns a problem for each file that could not be written or that got another name.
    /// </summary>
    /// <exception cref="InputException"><paramref name="path"/> itself cannot be written.</exception>
    public IReadOnlyList<Problem> Save(string path, IEnumerable<Annotation> annotations)
    {
        bool namesFile = path.EndsWith(format.Extension, StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path);
        if (!namesFile)
        {
            SaveFolder(path, annotations);
            return problems;
        }

        List<Annotation> annotationList = [.. annotations];
        if (annotationList.Count == 1)
        {
            SaveFile(path[..^format.Extension.Length], path[^format.Extension.Length..], annotationList[0]);
        }
        else if (annotationList.Count > 1)
        {
            SaveFolder(path, annotationList);
        }

        return problems;
    }

    private void CreateFolder(string path)
    {
        if (File.Exists(path))
        {
            throw new InputException(path, $"this is a file, and the {format.Noun}s need a folder", "name a folder");
        }

        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = $"the folder cannot be created ({error.Message.TrimEnd('.')})";
            throw new InputException(new Problem(path, cause, "check the path and its permissions"), error);
        }
    }

    // Makes a path that cannot lead out of the output folder: ".." and any forbidden character become underscores.
    private static string SanitizeRelativePath(string relativePath)
    {
        char[] forbidden = Path.GetInvalidFileNameChars();
        string Sanitize(string name) => name.Trim('.', ' ').Length == 0 ? "_" : string.Join('_', name.Split(forbidden));

        IEnumerable<string> names = relativePath.Split('/').Where(name => name is not ("" or ".")).DefaultIfEmpty("");
        return Path.Join([.. names.Select(Sanitize)]);
    }

    private bool IsUsersWork(string path, Annotation replacement) => File.Exists(path) && !format.CanReplace(path, replacement);

    private void SaveFolder(string folder, IEnumerable<Annotation> annotations)
    {
        CreateFolder(folder);
        foreach (Annotation annotation in annotations)
        {
            try
            {
                string stem = Path.Join(folder, SanitizeRelativePath(annotation.RelativePath ?? annotation.Id));
                SaveFile(stem, format.Extension, annotation);
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
            }
        }
    }

    // The stem is the whole path without its extension.
    private void SaveFile(string stem, string extension, Annotation annotation)
    {
        // If another utterance of this run has the name, this one becomes NAME~2.
        string uniqueStem = stem;
        for (int copy = 2; idByWrittenPath.ContainsKey(uniqueStem + extension); copy++)
        {
            uniqueStem = Invariant($"{stem}~{copy}");
        }

        // If the user's own file has the name, the result goes beside it as NAME.sonant.
        string preferredPath = uniqueStem + extension;
        string path = preferredPath;
        for (int copy = 1; idByWrittenPath.ContainsKey(path) || IsUsersWork(path, annotation); copy++)
        {
            path = AnnotationFolder.SideBySideStem(uniqueStem, copy) + extension;
        }

        AtomicFile.WriteText(path, writer => format.Write(writer, annotation, path));
        idByWrittenPath[path] = annotation.Id;
        idByWrittenPath[preferredPath] = annotation.Id;
        if (uniqueStem != stem)
        {
            string otherId = idByWrittenPath[stem + extension];
            string cause = $"'{otherId}' has this file, so '{annotation.Id}' is in {Path.GetFileName(path)}";
            problems.Add(Problem.Warning(stem + extension, cause, "give the utterances different names"));
        }
        else if (path != preferredPath)
        {
            string cause = $"this {format.Noun} was edited or is not Sonant's, so the new one is {Path.GetFileName(path)}";
            problems.Add(Problem.Warning(preferredPath, cause, "move it away to have it replaced"));
        }
    }
}
