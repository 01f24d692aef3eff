using Sonant.IO;

namespace Sonant.Lattices;

/// <summary>Finds and writes the files of a lattice folder, which has an <c>.slf</c> file for each utterance.</summary>
internal static class LatticeFolder
{
    private const int MaxFolderDepth = 16;

    // The first extension is the one that is written.
    private static readonly string[] Extensions = [".slf", ".lat", ".slf.gz", ".lat.gz"];

    /// <summary>
    /// Lists the lattice files in a folder and its subfolders, sorted by path. A path that is not a folder is returned alone.
    /// </summary>
    /// <exception cref="InputException">The folder holds no <c>.slf</c> or <c>.lat</c> file, gzipped or not.</exception>
    public static IReadOnlyList<string> FindFiles(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        var recursive = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = MaxFolderDepth };
        string[] files = [.. Directory.EnumerateFiles(path, "*", recursive).Where(file => ExtensionOf(file) is not null)];
        if (files.Length == 0)
        {
            throw new InputException(path, "the folder has no .slf or .lat files", "name a folder of lattices");
        }

        Array.Sort(files, StringComparer.Ordinal);
        return files;
    }

    /// <summary>
    /// Writes each lattice to a file named after its id. A name that is taken gets the suffix ~2, ~3 and so on.
    /// </summary>
    /// <returns>A problem for each file that could not be written. A full disk is reported once, and ends the writing.</returns>
    public static IReadOnlyList<Problem> Save(string folder, IEnumerable<Lattice> lattices)
    {
        ArgumentNullException.ThrowIfNull(lattices);
        List<Problem> problems = [];
        HashSet<string> usedNames = new(StringComparer.OrdinalIgnoreCase);
        foreach (Lattice lattice in lattices)
        {
            string stem = SafeFileStem(lattice.Id);
            string name = stem;
            for (int copy = 2; !usedNames.Add(name); copy++)
            {
                name = FormattableString.Invariant($"{stem}~{copy}");
            }

            try
            {
                lattice.Save(Path.Join(folder, name + Extensions[0]));
            }
            catch (InputException error) when (AtomicFile.IsDiskFull(error))
            {
                problems.Add(error.Problem with { Cause = $"{error.Problem.Cause}, so no more lattices are saved" });
                break;
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
            }
        }

        return problems;
    }

    /// <summary>Whether a file has the extension that <see cref="Save"/> gives.</summary>
    public static bool HasWrittenExtension(string path) => ExtensionOf(path) == Extensions[0];

    /// <summary>The file name without its extension, which may be a double one such as <c>.slf.gz</c>.</summary>
    public static string StemOf(string path) =>
        ExtensionOf(path) is { } extension ? Path.GetFileName(path)[..^extension.Length] : Path.GetFileNameWithoutExtension(path);

    // Characters that a file name cannot hold become underscores. A leading dot, which would hide the file, gets one before it.
    private static string SafeFileStem(string id)
    {
        string stem = string.Join('_', id.Split([.. Path.GetInvalidFileNameChars(), '\\']));
        return stem.StartsWith('.') ? '_' + stem : stem;
    }

    private static string? ExtensionOf(string path) =>
        Array.Find(Extensions, extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase));
}
