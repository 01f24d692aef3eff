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

    // ENOSPC, EDQUOT on Linux and on macOS, and Windows' ERROR_DISK_FULL.
    private static readonly int[] DiskFullCodes = [28, 122, 69, unchecked((int)0x80070070)];

    private static readonly AsyncLocal<IReplacementGuard?> GuardOfCaller = new();

    /// <summary>What is asked before each file takes its place. It holds for this thread and the work that it starts.</summary>
    public static IReplacementGuard? Guard
    {
        get => GuardOfCaller.Value;
        set => GuardOfCaller.Value = value;
    }

    /// <summary>Writes UTF-8 text with line feeds.</summary>
    internal static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, Utf8, BufferBytes, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>
    /// Writes a file, and creates any missing folders. If <paramref name="write"/> throws, an existing file is left as it was.
    /// A file that is replaced keeps its permissions. A device or a named pipe is written directly.
    /// </summary>
    internal static void Write(string path, Action<Stream> write) => TranslateErrors(path, () =>
    {
        using (FileStream? direct = OpenIfDeviceOrPipe(path))
        {
            if (direct is not null)
            {
                write(direct);
                return;
            }
        }

        string target = ResolveTarget(path);
        WithTemporaryFile(target, temporaryPath =>
        {
            UnixFileMode? mode = !OperatingSystem.IsWindows() && File.Exists(target) ? File.GetUnixFileMode(target) : null;
            using (FileStream stream = Create(temporaryPath, isPrivate: mode is not null))
            {
                write(stream);
                stream.Flush(flushToDisk: stream.Length > MaxUnflushedBytes);
            }

            Guard?.BeforeReplacing(path, temporaryPath);
            SetMode(temporaryPath, mode);
            File.Move(temporaryPath, target, overwrite: true);
        });
    });

    /// <summary>Checks that <paramref name="path"/> can be written, so that a bad path fails before a long computation.</summary>
    /// <exception cref="InputException">The path is a folder, or its folder cannot be made or written to.</exception>
    public static void EnsureWritable(string path) => TranslateErrors(path, () =>
    {
        if (!IsDevice(path) && !MayBePipe(path))
        {
            string target = ResolveTarget(path);
            WithTemporaryFile(target, temporaryPath => File.Create(temporaryPath).Dispose());
            PartialFiles.RemoveAbandoned(Path.GetDirectoryName(target)!);
        }
    });

    /// <summary>Checks that files can be written in a folder, which is created if it is missing.</summary>
    /// <exception cref="InputException">The path is a file, or the folder cannot be made or written to.</exception>
    public static void EnsureFolderWritable(string folder) => TranslateErrors(
        folder,
        () =>
        {
            string fullPath = Directory.CreateDirectory(folder).FullName;
            File.Create(PartialFiles.NewPath(fullPath), bufferSize: 0, FileOptions.DeleteOnClose).Dispose();
            PartialFiles.RemoveAbandoned(fullPath);
        },
        noun: "folder");

    /// <summary>Whether writing failed because the disk or the user's quota is full.</summary>
    public static bool IsDiskFull(InputException error) => DiskFullCodes.Contains(error.InnerException?.HResult ?? 0);

    /// <summary>
    /// Returns true for a path such as /dev/null or /dev/stdout, or a link to one. A device is written directly, since renaming a
    /// file over it would replace the device itself.
    /// </summary>
    public static bool IsDevice(string path)
    {
        static bool IsSpecial(string fullPath) => fullPath.Split('/') is ["", "dev", not "shm", ..] or ["", "proc", _, "fd", _];

        return IsSpecial(Path.GetFullPath(path)) || (new FileInfo(path).LinkTarget is { } target && IsSpecial(target));
    }

    // Without opening it, .NET cannot tell a named pipe from an empty file. Opening and closing a pipe would end its reader.
    private static bool MayBePipe(string path) => InputFile.ResolveLink(path) is { Exists: true, Length: 0 };

    private static FileStream? OpenIfDeviceOrPipe(string path)
    {
        bool isDevice = IsDevice(path);
        if (!isDevice && !MayBePipe(path))
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (stream.CanSeek && !isDevice)
        {
            stream.Dispose();
            return null;
        }

        // Standard output may be a file that already holds the start of a log.
        if (stream.CanSeek)
        {
            stream.Seek(0, SeekOrigin.End);
        }

        return stream;
    }

    // A file that will get the permissions of another is readable only by its owner until then.
    private static FileStream Create(string path, bool isPrivate)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.None,
            BufferSize = BufferBytes,
        };
        if (isPrivate && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(path, options);
    }

    // Some file systems, such as FAT, refuse to set permissions.
    private static void SetMode(string path, UnixFileMode? mode) => WorkFolder.IgnoreFileErrors(() =>
    {
        if (mode is not null && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, mode.Value);
        }
    });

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
        string temporaryPath = PartialFiles.NewPath(folder);
        try
        {
            use(temporaryPath);
        }
        finally
        {
            File.Delete(temporaryPath);
        }
    }

    private static void TranslateErrors(string path, Action action, string noun = "file")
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
            string cause = $"the {noun} cannot be written ({error.Message.TrimEnd('.')})";
            throw new InputException(new Problem(path, cause, "check the folder's permissions and free space"), error);
        }
    }
}
