using Sonant.IO;

namespace Sonant.Audio;

/// <summary>Creates temporary files that hold piped or streamed audio, for decoders that need to seek.</summary>
internal static class TemporaryFile
{
    /// <summary>The limit on piped or streamed audio, 4 GiB, so that an endless source cannot fill the disk.</summary>
    public const long MaxBytes = 4L << 30;

    private const int BufferBytes = 1 << 16;

    /// <summary>Creates an empty file that only this user can read. The file is deleted when the stream is closed.</summary>
    public static FileStream Create() => new SelfDeletingFile(Path.GetTempFileName());

    /// <summary>Copies the rest of a stream to a temporary file, and returns that file positioned at its start.</summary>
    /// <exception cref="InputException">The stream holds more than <paramref name="maxBytes"/>.</exception>
    public static FileStream CopyFrom(Stream stream, string source, long maxBytes, CancellationToken cancellation)
    {
        FileStream file = Create();
        try
        {
            byte[] buffer = new byte[BufferBytes];
            while (ReadCancellably(stream, buffer, cancellation) is > 0 and int count)
            {
                if (file.Position + count > maxBytes)
                {
                    string cause = $"the stream holds more than {MessageText.Count(maxBytes, "byte")}";
                    throw new InputException(source, cause, "split the recording");
                }

                file.Write(buffer, 0, count);
            }

            file.Position = 0;
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    // An asynchronous read can be cancelled while an upload stalls, and is the only kind that a web request's body allows.
    private static int ReadCancellably(Stream stream, byte[] buffer, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return stream.ReadAsync(buffer, cancellation).AsTask().GetAwaiter().GetResult();
    }

    // FileOptions.DeleteOnClose would not do: on Windows, ffmpeg cannot open such a file, as it does not share deletion.
    private sealed class SelfDeletingFile(string path)
        : FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, BufferBytes)
    {
        private bool isDeleted;

        protected override void Dispose(bool disposing)
        {
            try
            {
                base.Dispose(disposing);
            }
            finally
            {
                Delete();
            }
        }

        private void Delete()
        {
            try
            {
                if (!isDeleted)
                {
                    isDeleted = true;
                    File.Delete(Name);
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // A virus scanner may hold the file. Leaving it in the temporary folder is no reason to lose the result.
            }
        }
    }
}
