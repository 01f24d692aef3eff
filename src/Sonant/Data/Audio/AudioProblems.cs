using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Audio;

/// <summary>The refusals that all audio formats share.</summary>
internal static class AudioProblems
{
    private const string CopyAgainFix = "copy or export it again";
    private const string CopyOrConvertFix = CopyAgainFix + ", or convert it with ffmpeg to keep what is there";

    public static InputException NoSamples(string source) =>
        new(source, "the file has a header but no samples", "record or export it again");

    public static InputException TruncatedHeader(string source) => new(source, "the file is cut short in its header", CopyAgainFix);

    /// <summary>Both lengths are samples in each channel.</summary>
    public static InputException Truncated(string source, long present, long declared, int sampleRate) => new(
        source,
        Invariant($"the file is cut short: it holds {FormatSeconds(present, sampleRate)} of {FormatSeconds(declared, sampleRate)} ")
            + Invariant($"({present} of {declared} samples)"),
        CopyOrConvertFix);

    /// <summary>For a file that does not say how long it should be.</summary>
    public static InputException Truncated(string source, long present, int sampleRate, string sign) =>
        new(source, $"the file is cut short: it holds {FormatSeconds(present, sampleRate)}, and {sign}", CopyOrConvertFix);

    /// <summary>For a format whose samples are not counted here.</summary>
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

    /// <summary>A decoding library given bad data can throw nearly anything, an index out of range above all.</summary>
    public static bool IsCodecFailure(Exception error) =>
        error is not (InputException or IOException) || error is EndOfStreamException;

    /// <summary>Runs <paramref name="read"/>, and names <paramref name="source"/> if the disk fails under it.</summary>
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
