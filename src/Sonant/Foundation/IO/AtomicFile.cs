using System.Text;

namespace Sonant.IO;

/// <summary>
/// Writes output files atomically: the bytes go to a temporary file in the destination's folder, which is then renamed into
/// place, so that no reader sees a partial file.
/// </summary>
internal static class AtomicFile
{
    private const int BufferBytes = 1 << 16;

    // A network disk may report that it is full only when a file is flushed to disk, so files larger than this are flushed.
    // Small outputs come by the thousand, and waiting for each would take too long.
    private const int MaxUnflushedBytes = 1 << 20;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>Writes UTF-8 text with line feeds.</summary>
    internal static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, Utf8, BufferBytes, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>
    /// Writes a file, and creates any missing folders. If <paramref name="write"/> throws, an existing file is left as it was.
    /// </summary>
    internal static void Write(string path, Action<Stream> write) => TranslateErrors(path, () =>
    {
        if (IsDevice(path))
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
            return;
        }

        string target = ResolveTarget(path);
        WithTemporaryFile(target, temporaryPath =>
        {
            using (var stream = new FileStream(temporaryPath, FileMode.CreateNew, FileAccess.Write, FileShare.None, BufferBytes))
            {
                write(stream);
                stream.Flush(flushToDisk: stream.Length > MaxUnflushedBytes);
            }

            File.Move(temporaryPath, target, overwrite: true);
        });
    });

    /// <summary>Checks that <paramref name="path"/> can be written, so that a bad path fails before a long computation.</summary>
    /// <exception cref="InputException">The path is a folder, or its folder cannot be made or written to.</exception>
    public static void EnsureWritable(string path) => TranslateErrors(path, () =>
    {
        if (!IsDevice(path))
        {
            WithTemporaryFile(ResolveTarget(path), temporaryPath => File.Create(temporaryPath).Dispose());
        }
    });

    /// <summary>
    /// Returns true for a path such as /dev/null or /dev/stdout. A device is written directly, since renaming a file over it
    /// would replace the device itself.
    /// </summary>
    public static bool IsDevice(string path)
    {
        string fullPath = Path.GetFullPath(path);
        return fullPath.StartsWith("/dev/", StringComparison.Ordinal)
            && !fullPath.StartsWith("/dev/shm/", StringComparison.Ordinal);
    }

    // Returns the full path of the file to replace. A symbolic link is followed, so that the link itself survives.
    private static string ResolveTarget(string path)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new InputException(path, "this is a folder, and the output is one file", "name a file");
        }

        return InputFile.ResolveLink(path).FullName;
    }

    private static void WithTemporaryFile(string target, Action<string> use)
    {
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
        string temporaryPath = Path.Combine(folder, $".sonant-{Guid.NewGuid():N}.tmp");
        try
        {
            use(temporaryPath);
        }
        finally
        {
            File.Delete(temporaryPath);
        }
    }

    private static void TranslateErrors(string path, Action action)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new InputException("the output", "the path is empty", "name a file");
        }

        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = $"the file cannot be written ({error.Message.TrimEnd('.')})";
            throw new InputException(new Problem(path, cause, "check the folder's permissions and free space"), error);
        }
    }
}
