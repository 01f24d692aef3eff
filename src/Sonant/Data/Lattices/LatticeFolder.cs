using Sonant.IO;

namespace Sonant.Lattices;

/// <summary>A folder with an <c>.slf</c> file for each utterance.</summary>
internal static class LatticeFolder
{
    private static readonly string[] Extensions = [".slf", ".lat", ".slf.gz", ".lat.gz"];

    /// <summary>
    /// The lattice files in a folder and its subfolders, in order of name; or the path itself if it is not a folder.
    /// </summary>
    /// <exception cref="InputException">The folder holds no <c>.slf</c> or <c>.lat</c> file, gzipped or not.</exception>
    public static IReadOnlyList<string> FindFiles(string path)
    {
        var everywhere = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 16 };
        string[] files = Directory.Exists(path)
            ? [.. Directory.EnumerateFiles(path, "*", everywhere).Where(file => ExtensionOf(file) is not null)]
            : [path];
        Array.Sort(files, StringComparer.Ordinal);
        return files.Length > 0
            ? files
            : throw new InputException(path, "the folder has no .slf or .lat files", "name a folder of lattices");
    }

    /// <summary>Writes each lattice under its id. Letters that a file name cannot hold become underscores.</summary>
    /// <exception cref="InputException">A file cannot be written.</exception>
    public static void Save(string folder, IEnumerable<Lattice> lattices)
    {
        ArgumentNullException.ThrowIfNull(lattices);
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (Lattice lattice in lattices)
        {
            string stem = string.Join('_', lattice.Id.Split([.. Path.GetInvalidFileNameChars(), '\\']));
            string name = stem = stem.StartsWith('.') ? '_' + stem : stem;
            for (int copy = 2; !taken.Add(name); copy++)
            {
                name = FormattableString.Invariant($"{stem}~{copy}");
            }

            lattice.Save(Path.Join(folder, name + Extensions[0]));
        }
    }

    internal static string StemOf(string path) =>
        ExtensionOf(path) is { } extension ? Path.GetFileName(path)[..^extension.Length] : Path.GetFileNameWithoutExtension(path);

    private static string? ExtensionOf(string path) =>
        Array.Find(Extensions, extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase));
}
