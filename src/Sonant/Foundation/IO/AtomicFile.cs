using System.Text;

namespace Sonant.IO;

/// <summary>Writes a file beside its destination and renames it into place, so that no reader sees half of it.</summary>
internal static class AtomicFile
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>Writes UTF-8 text with line feeds.</summary>
    internal static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, Utf8, 1 << 16, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>Creates any missing folders. If <paramref name="write"/> throws, an existing file is left as it was.</summary>
    internal static void Write(string path, Action<Stream> write) => TranslateErrors(path, () =>
    {
        if (IsDevice(path))
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
            return;
        }

        string target = ResolveTarget(path);
        WithTemporaryFile(target, temporary =>
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);

                // A network disk may tell that it is full only now. Small outputs come by the thousand, and cannot wait.
                stream.Flush(flushToDisk: stream.Length > 1 << 20);
            }

            File.Move(temporary, target, overwrite: true);
        });
    });

    /// <summary>Fails now if <paramref name="path"/> could not be written later, after a long computation.</summary>
    /// <exception cref="InputException">It is a folder, or its folder cannot be made or written to.</exception>
    public static void EnsureWritable(string path) => TranslateErrors(path, () =>
    {
        if (!IsDevice(path))
        {
            WithTemporaryFile(ResolveTarget(path), temporary => File.Create(temporary).Dispose());
        }
    });

    /// <summary>Renaming over /dev/null or /dev/stdout would replace the device itself.</summary>
    public static bool IsDevice(string path) =>
        Path.GetFullPath(path) is var full
        && full.StartsWith("/dev/", StringComparison.Ordinal)
        && !full.StartsWith("/dev/shm/", StringComparison.Ordinal);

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
        string temporary = Path.Combine(folder, $".sonant-{Guid.NewGuid():N}.tmp");
        try
        {
            use(temporary);
        }
        finally
        {
            File.Delete(temporary);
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
