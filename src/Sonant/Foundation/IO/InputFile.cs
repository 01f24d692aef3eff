namespace Sonant.IO;

/// <summary>Opens files for reading, turning the system's errors into ones that a user can act on.</summary>
internal static class InputFile
{
    /// <summary>Opens a seekable stream. A pipe, such as a shell's process substitution, is read into memory.</summary>
    public static Stream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InputException(path, "this is a folder, and a file is needed", "name a file");
        }

        try
        {
            var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 1 << 16);
            if (file.CanSeek)
            {
                return file;
            }

            using (file)
            {
                return CopyToMemory(file);
            }
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(new Problem(path, "there is no such file", "check the path"), error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = $"the file cannot be opened ({error.Message.TrimEnd('.')})";
            throw new InputException(new Problem(path, cause, "check its permissions"), error);
        }
    }

    /// <summary>Returns the final target if the path is a symbolic link, and otherwise the file itself.</summary>
    public static FileInfo ResolveLink(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file : new FileInfo(FileIdentity.RealPath(path));
    }

    /// <summary>
    /// Returns the rest of a caller's stream as a seekable stream at position 0. That is the stream itself if it qualifies, and
    /// otherwise a copy in memory. Do not dispose of the result, since it may be the caller's.
    /// </summary>
    public static Stream AsWholeFile(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return stream is { CanSeek: true, Position: 0 } ? stream : CopyToMemory(stream);
    }

    /// <summary>Reads the rest of a stream into one that can seek.</summary>
    private static MemoryStream CopyToMemory(Stream stream)
    {
        var copy = new MemoryStream();
        stream.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }
}
