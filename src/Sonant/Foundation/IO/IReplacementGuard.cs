namespace Sonant.IO;

/// <summary>Decides what becomes of the files that <see cref="AtomicFile"/> is about to replace.</summary>
internal interface IReplacementGuard
{
    /// <summary>Called when a new file is complete, just before it takes its place. May be called on several threads.</summary>
    /// <param name="path">The output as the caller named it. There may be no file there yet.</param>
    /// <param name="newFile">The temporary file that holds the new content.</param>
    /// <exception cref="InputException">The existing file must be kept.</exception>
    void BeforeReplacing(string path, string newFile);
}
