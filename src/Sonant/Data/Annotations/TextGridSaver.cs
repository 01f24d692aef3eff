using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Annotations;

/// <summary>Chooses a file for each TextGrid of one run, such that neither a user's work nor another result is lost.</summary>
internal sealed class TextGridSaver
{
    private const string Extension = ".TextGrid";

    private readonly List<Problem> problems = [];

    // The id written to each file. Letter case is ignored, as it is by the usual file systems of Windows and macOS.
    private readonly Dictionary<string, string> idByWrittenPath = new(StringComparer.OrdinalIgnoreCase);

    public static IReadOnlyList<Problem> Save(string path, IEnumerable<Annotation> annotations)
    {
        var saver = new TextGridSaver();
        if (path.EndsWith(Extension, StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path))
        {
            List<Annotation> all = [.. annotations];
            if (all.Count <= 1)
            {
                all.ForEach(only => saver.SaveOne(path[..^Extension.Length], path[^Extension.Length..], only));
                return saver.problems;
            }

            annotations = all;
        }

        CreateFolder(path);
        foreach (Annotation annotation in annotations)
        {
            try
            {
                saver.SaveOne(Path.Join(path, SanitizeRelativePath(annotation.RelativePath ?? annotation.Id)), Extension, annotation);
            }
            catch (InputException error)
            {
                saver.problems.Add(error.Problem);
            }
        }

        return saver.problems;
    }

    private static void CreateFolder(string path)
    {
        if (File.Exists(path))
        {
            throw new InputException(path, "this is a file, and the TextGrids need a folder", "name a folder");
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

    // A relative path that cannot leave its folder.
    private static string SanitizeRelativePath(string relativePath)
    {
        char[] forbidden = Path.GetInvalidFileNameChars();
        IEnumerable<string> names = relativePath.Split('/').Where(name => name is not ("" or ".")).DefaultIfEmpty("")
            .Select(name => name.Trim('.', ' ').Length == 0 ? "_" : string.Join('_', name.Split(forbidden)));
        return Path.Join([.. names]);
    }

    private void SaveOne(string stem, string extension, Annotation annotation)
    {
        string ownStem = stem;
        for (int copy = 2; idByWrittenPath.ContainsKey(ownStem + extension); copy++)
        {
            ownStem = Invariant($"{stem}~{copy}");
        }

        string own = ownStem + extension, file = own;
        for (int copy = 1; idByWrittenPath.ContainsKey(file) || (File.Exists(file) && !TextGridWriter.IsUnedited(file)); copy++)
        {
            file = TextGridFolder.SideBySideStem(ownStem, copy) + extension;
        }

        AtomicFile.WriteText(file, writer => TextGridWriter.Write(writer, annotation));
        idByWrittenPath[own] = idByWrittenPath[file] = annotation.Id;
        if (ownStem != stem)
        {
            string cause = $"'{idByWrittenPath[stem + extension]}' has this file, so '{annotation.Id}' is in {Path.GetFileName(file)}";
            problems.Add(Problem.Warning(stem + extension, cause, "give the utterances different names"));
        }
        else if (file != own)
        {
            string cause = $"this TextGrid was edited or is not Sonant's, so the new one is {Path.GetFileName(file)}";
            problems.Add(Problem.Warning(own, cause, "move it away to have it replaced"));
        }
    }
}
