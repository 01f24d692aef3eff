namespace Sonant.IO;

/// <summary>
/// A folder that holds only one run's work files. It is locked while the run lives, and stays unless it is removed.
/// </summary>
internal sealed class WorkFolder : IDisposable
{
    private const string LockName = "sonant.lock";

    private readonly FileStream lockStream;

    /// <exception cref="InputException">It cannot be made, is in use, or is somebody else's.</exception>
    public WorkFolder(string path)
    {
        Path = System.IO.Path.GetFullPath(path);
        string lockFile = System.IO.Path.Combine(Path, LockName);
        if (Directory.Exists(Path) && !File.Exists(lockFile) && Directory.EnumerateFileSystemEntries(Path).Any())
        {
            throw new InputException(Path, "this folder exists and is not Sonant's, so it is kept", "move it");
        }

        AtomicFile.EnsureWritable(lockFile);
        try
        {
            lockStream = new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error)
        {
            throw new InputException(new Problem(Path, "the same command is already running", "wait for it, or stop it"), error);
        }
    }

    public string Path { get; }

    /// <summary>Removes the folders with this prefix that killed runs have left.</summary>
    public static void RemoveAbandoned(string parent, string prefix) => IgnoreFileErrors(() =>
    {
        foreach (DirectoryInfo folder in new DirectoryInfo(parent).GetDirectories(prefix + "*"))
        {
            if (folder.LinkTarget is null && File.Exists(System.IO.Path.Combine(folder.FullName, LockName)))
            {
                IgnoreFileErrors(() => new WorkFolder(folder.FullName).Remove());
            }
        }
    });

    /// <summary>Cleans up, where failing to does no harm.</summary>
    public static void IgnoreFileErrors(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            // It is in use, or is another user's.
        }
    }

    public void Remove()
    {
        Dispose();
        IgnoreFileErrors(() => Directory.Delete(Path, recursive: true));
    }

    public void Dispose() => lockStream.Dispose();
}
