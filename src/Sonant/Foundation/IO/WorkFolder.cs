namespace Sonant.IO;

/// <summary>
/// A folder for the work files of one run. A lock file marks the folder as Sonant's and is held open while the run lasts.
/// Disposing releases the lock and keeps the files; <see cref="Remove"/> deletes them too.
/// </summary>
internal sealed class WorkFolder : IDisposable
{
    private const string LockName = "sonant.lock";

    private readonly FileStream lockStream;

    /// <summary>Creates the folder, or takes over one that an earlier run left, and locks it.</summary>
    /// <exception cref="InputException">The folder cannot be made, is in use, or holds files that are not Sonant's.</exception>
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

    /// <summary>
    /// Removes the work folders with this prefix that killed runs have left. The folder of a running command is still locked, and
    /// so is kept.
    /// </summary>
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

    /// <summary>Runs a file operation whose failure does no harm, such as a clean-up, and ignores its errors.</summary>
    public static void IgnoreFileErrors(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            // The file is in use, or belongs to another user.
        }
    }

    /// <summary>Releases the lock, and deletes the folder with its contents.</summary>
    public void Remove()
    {
        Dispose();
        IgnoreFileErrors(() => Directory.Delete(Path, recursive: true));
    }

    public void Dispose() => lockStream.Dispose();
}
