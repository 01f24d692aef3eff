namespace Sonant.IO;

/// <summary>Tells whether two paths lead to one file.</summary>
internal static class FileIdentity
{
    // Linux gives up after as many links.
    private const int MaxLinks = 40;

    private static readonly StringComparison NameComparison =
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    /// <summary>Returns the full path with the symbolic links of every segment resolved. The file need not exist.</summary>
    /// <exception cref="IOException">The links form a loop.</exception>
    public static string RealPath(string path)
    {
        int linkCount = 0;
        return Resolve(Path.GetFullPath(path));

        // A link's target may contain "..", which refers to the real parent of what precedes it.
        string Resolve(string fullPath)
        {
            string real = Path.GetPathRoot(fullPath)!;
            char[] separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];
            foreach (string name in fullPath[real.Length..].Split(separators, StringSplitOptions.RemoveEmptyEntries))
            {
                string next = Path.GetFullPath(Path.Join(real, name));
                string? target = new FileInfo(next).LinkTarget;
                if (target is not null && ++linkCount > MaxLinks)
                {
                    throw new IOException($"The symbolic links of '{path}' form a loop.");
                }

                real = target is null ? next : Resolve(Path.Combine(real, target));
            }

            return real;
        }
    }

    /// <summary>Whether two paths name the same file or folder, or would once it is created.</summary>
    public static bool AreSame(string first, string second) =>
        RealPath(first).Equals(RealPath(second), NameComparison) || IsAmong(first, [second]);

    /// <summary>
    /// Whether a file that is not empty is one of <paramref name="others"/>, by any route: symbolic links, hard links, bind
    /// mounts, or another letter case where the file system ignores it.
    /// </summary>
    public static bool IsAmong(string path, IEnumerable<string> others) =>
        VersionOf(path) is { } version && others.Any(other => VersionOf(other) == version && !AreProvenDistinct(path, other));

    /// <summary>The size and time that all the names of one file share. Null for a file that is missing or empty.</summary>
    public static (long Bytes, DateTime Written)? VersionOf(string path)
    {
        try
        {
            FileInfo? file = File.Exists(path) ? InputFile.ResolveLink(path) : null;
            return file is { Exists: true, Length: > 0 } ? (file.Length, file.LastWriteTimeUtc) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A broken link is reported when the file is opened.
            return null;
        }
    }

    // .NET does not expose inode numbers, but a lock on a file holds under all of its names. Where the file system has no
    // locks, nothing is proven.
    private static bool AreProvenDistinct(string first, string second)
    {
        using FileStream? locked = TryOpen(first, FileShare.None);
        using FileStream? firstAgain = TryOpen(first, FileShare.Read);
        using FileStream? other = TryOpen(second, FileShare.Read);
        return locked is not null && firstAgain is null && other is not null;
    }

    private static FileStream? TryOpen(string path, FileShare share)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, share);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
