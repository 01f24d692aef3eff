using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Audio.Codecs;

/// <summary>Decodes a file's first audio track by running ffmpeg, which pipes it back as WAV.</summary>
internal sealed partial class FfmpegDecoder : IAudioDecoder
{
    private readonly string source;
    private readonly FileStream? temporaryCopy;
    private readonly string inputUrl;
    private readonly ChildProcess process;
    private readonly PcmDecoder wav;
    private bool hasEnded;

    private FfmpegDecoder(Stream stream, string source, string program, string[] inputOptions)
    {
        this.source = source;
        try
        {
            // ffmpeg needs a named file, since it must seek in many formats.
            if (stream is not FileStream file)
            {
                temporaryCopy = TemporaryFile.Create();
                stream.Position = 0;
                stream.CopyTo(temporaryCopy);
                file = temporaryCopy;
            }

            file.Flush();

            // The prefix and the whitelist keep a file's name, and its content, from sending ffmpeg to the network.
            inputUrl = "file:" + file.Name;
            process = new ChildProcess(new ProcessStartInfo(
                program,
                [
                    "-nostdin", "-loglevel", "error", "-xerror", "-protocol_whitelist", "file", .. inputOptions, "-i", inputUrl,
                    "-map", "0:a:0", "-map_metadata", "-1", "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1",
                ]));
            wav = OpenOutput();
        }
        catch
        {
            process?.Dispose();
            temporaryCopy?.Dispose();
            throw;
        }
    }

    /// <summary>The path of ffmpeg, or null if it is not on PATH.</summary>
    public static string? ProgramPath => ChildProcess.FindOnPath("ffmpeg");

    public string Format => "other";

    public int SampleRate => wav.SampleRate;

    public int Channels => wav.Channels;

    public long? Length => null;

    public bool IsLengthVerified => false;

    /// <summary>Starts ffmpeg on a file, and reads the header of its output.</summary>
    /// <param name="stream">The whole file.</param>
    /// <param name="source">The file's name in messages.</param>
    /// <param name="program">The path of ffmpeg, or null if it is not installed.</param>
    /// <param name="whyNeeded">Why the file needs ffmpeg, as a clause for messages that ends in "ffmpeg".</param>
    /// <param name="inputOptions">Options for ffmpeg that apply to the input.</param>
    public static FfmpegDecoder Open(
        Stream stream, string source, string? program, string whyNeeded, params string[] inputOptions)
    {
        const string Fix = "install ffmpeg on PATH, or convert the file to 16-bit WAV";
        if (program is null)
        {
            throw new InputException(source, $"{whyNeeded}, which is not on PATH", Fix);
        }

        try
        {
            return new FfmpegDecoder(stream, source, program, inputOptions);
        }
        catch (Win32Exception error)
        {
            throw new InputException(new Problem(source, $"{whyNeeded}, but {program} cannot be started", Fix), error);
        }
    }

    public ReadOnlySpan<float> Read()
    {
        if (hasEnded)
        {
            return [];
        }

        ReadOnlySpan<float> block = wav.Read();
        if (block.IsEmpty)
        {
            hasEnded = true;
            ThrowIfFfmpegFailed();
        }

        return block;
    }

    public void Dispose()
    {
        wav.Dispose();
        process.Dispose();
        temporaryCopy?.Dispose();
    }

    private PcmDecoder OpenOutput()
    {
        try
        {
            return WavReader.Open(process.Output, source) ?? throw AudioProblems.TruncatedHeader(source);
        }
        catch (InputException)
        {
            // If ffmpeg has no complaint but the closed pipe, it did decode the file. The error is then our own refusal of the
            // sample rate or the channel count, and stands.
            string[] messages = process.WaitForExit().Messages;
            if (messages.Length == 0 || messages[0].Contains("Broken pipe"))
            {
                throw;
            }

            string cause = messages.Any(message => message.Contains("matches no streams"))
                ? "the file has no audio track"
                : $"this is not audio in a known format, or it is damaged{QuoteFirstMessage(messages)}";
            throw new InputException(source, cause, "name a recording, or export it again as WAV");
        }
    }

    private void ThrowIfFfmpegFailed()
    {
        // For a truncated Matroska or MP4 file, ffmpeg prints a message and yet exits with success.
        (int exitCode, string[] messages) = process.WaitForExit();
        if (exitCode != 0 || messages.Any(TruncationPattern().IsMatch))
        {
            string cause = $"the file is damaged or cut short{QuoteFirstMessage(messages)}";
            throw new InputException(source, cause, "copy or export it again");
        }
    }

    // Returns ffmpeg's first message in brackets, without the file's name and the log prefix, or "" if there is none.
    private string QuoteFirstMessage(string[] messages)
    {
        if (messages.Length == 0)
        {
            return "";
        }

        string withoutFileName = messages[0].Replace(inputUrl + ": ", "");
        string withoutPrefix = LogPrefixPattern().Replace(withoutFileName, "");
        return $" (ffmpeg: {withoutPrefix.TrimEnd('.')})";
    }

    // Matches the prefixes with which ffmpeg names the origin of a message, such as "[mp3 @ 0x55d0] ".
    [GeneratedRegex(@"^(\[[^\]]*\] *)+")]
    private static partial Regex LogPrefixPattern();

    [GeneratedRegex("ended prematurely|partial file")]
    private static partial Regex TruncationPattern();
}
