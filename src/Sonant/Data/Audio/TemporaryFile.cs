namespace Sonant.Audio;

/// <summary>Holds piped audio for readers that need to seek.</summary>
internal static class TemporaryFile
{
    /// <summary>A new file, private to the user, that is deleted when the stream is closed.</summary>
    public static FileStream Create() => new(
        Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 1 << 16, FileOptions.DeleteOnClose);
}
