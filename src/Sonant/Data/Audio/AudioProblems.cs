using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Audio;

/// <summary>
/// Creates the errors that all audio formats share, so that each is worded once. Throughout, <c>source</c> is the file's name in
/// the message.
/// </summary>
internal static class AudioProblems
{
    private const string CopyAgainFix = "copy or export it again";
    private const string CopyOrConvertFix = CopyAgainFix + ", or convert it with ffmpeg to keep what is there";

    public static InputException NoSamples(string source) =>
        new(source, "the file has a header but no samples", "record or export it again");

    public static InputException TruncatedHeader(string source) =>
        new(source, "the file is cut short in its header", CopyAgainFix);

    /// <summary>Reports a file with fewer samples than it declares. Both counts are samples in each channel.</summary>
    public static InputException Truncated(string source, long present, long declared, int sampleRate)
    {
        string seconds = $"{FormatSeconds(present, sampleRate)} of {FormatSeconds(declared, sampleRate)}";
        string cause = Invariant($"the file is cut short: it holds {seconds} ({present} of {declared} samples)");
        return new InputException(source, cause, CopyOrConvertFix);
    }

    /// <summary>
    /// Reports a truncated file that does not declare its length. <paramref name="evidence"/> is a clause that says how the
    /// truncation shows.
    /// </summary>
    public static InputException Truncated(string source, long present, int sampleRate, string evidence) =>
        new(source, $"the file is cut short: it holds {FormatSeconds(present, sampleRate)}, and {evidence}", CopyOrConvertFix);

    /// <summary>Reports a truncated file in bytes, for a format whose samples only ffmpeg can count.</summary>
    public static InputException BytesMissing(string source, long present, long declared) =>
        new(source, Invariant($"the file is cut short: it holds {present} of {declared} bytes"), CopyOrConvertFix);

    public static InputException Damaged(string source, string detail, Exception? error = null) =>
        new(new Problem(source, $"the file is damaged: {detail}", CopyAgainFix), error);

    public static InputException Concatenated(string source) =>
        new(source, "the file is several recordings joined end to end", "keep them apart, or join them in an audio editor");

    public static InputException TooLong(string source, int sampleRate)
    {
        double hours = AudioLimits.MaxSamples(sampleRate) / 3600.0 / sampleRate;
        string cause = Invariant($"the recording is longer than {hours:0.#} hours, the limit at {sampleRate} Hz");
        return new InputException(source, cause, "split it into shorter files");
    }

    /// <summary>
    /// Returns true for an exception that means that a codec library met bad data. Such a library can throw nearly anything, most
    /// often an index out of range, so only Sonant's own errors and disk errors are excluded.
    /// </summary>
    public static bool IsCodecFailure(Exception error) =>
        error is not (InputException or IOException) || error is EndOfStreamException;

    /// <summary>
    /// Runs <paramref name="read"/>, and turns a disk error into an <see cref="InputException"/> that names
    /// <paramref name="source"/>.
    /// </summary>
    public static T TranslateIOErrors<T>(string source, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = $"the audio cannot be read ({error.Message.TrimEnd('.')})";
            throw new InputException(new Problem(source, cause, "check the disk and the temporary folder"), error);
        }
    }

    public static string FormatSeconds(long samples, int sampleRate) => Invariant($"{(double)samples / sampleRate:0.00} s");
}
