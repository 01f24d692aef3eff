using System.ComponentModel;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Decodes a file's first audio track by running ffmpeg, which pipes it back as WAV. A video's track is put on the picture's
/// clock, with silence wherever it starts late or has a gap.
/// </summary>
internal sealed partial class FfmpegDecoder : IAudioDecoder
{
    private const int SilentBlockSamples = 4096;

    private readonly string source;
    private readonly FileStream? temporaryCopy;
    private readonly FfmpegInput input;
    private readonly ChildProcess process;
    private readonly PcmDecoder wav;
    private bool hasEnded;

    // The samples of silence in each channel that are still to come before the track's first.
    private long silentSamplesLeft;
    private float[]? silence;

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

            input = new FfmpegInput(program, file.Name, inputOptions);
            double? startInVideo = MayBeVideo(stream) ? input.FindAudioStartInVideo() : null;

            // The filter follows the time stamps, and fills a gap with silence. Its option first_pts could add the leading
            // silence too, but would add it again wherever the track changes its channels or its rate.
            string[] filter = startInVideo is null ? [] : ["-filter:a", "aresample=async=1"];
            process = input.Start(
                ["-xerror", "-map", "0:a:0", "-map_metadata", "-1", .. filter, "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1"]);
            wav = OpenOutput();
            double leadingSamples = Math.Round((startInVideo ?? 0) * SampleRate);
            if (leadingSamples > AudioLimits.MaxSamples(SampleRate))
            {
                throw AudioProblems.TooLong(source, SampleRate);
            }

            silentSamplesLeft = (long)leadingSamples;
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

        if (silentSamplesLeft > 0)
        {
            int length = (int)Math.Min(silentSamplesLeft, SilentBlockSamples);
            silentSamplesLeft -= length;
            silence ??= new float[SilentBlockSamples * Channels];
            return silence.AsSpan(0, length * Channels);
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

    // Looking for a picture takes one more run of ffmpeg, which the usual formats of speech corpora are spared.
    private static bool MayBeVideo(Stream stream)
    {
        const int TypeOffset = 8;
        stream.Position = 0;
        ReadOnlySpan<byte> head = stream.Peek(stackalloc byte[TypeOffset + 4]);
        ReadOnlySpan<byte> type = head[Math.Min(TypeOffset, head.Length)..];
        return !(head.StartsWith("NIST_1A"u8) || head.StartsWith("FORM"u8) || head.StartsWith("ID3"u8)
            || type.SequenceEqual("WAVE"u8) || type.SequenceEqual("M4A "u8));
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

            throw new InputException(source, DescribeRefusal(messages), "name a recording, or export it again as WAV");
        }
    }

    private string DescribeRefusal(string[] messages)
    {
        if (messages.Any(message => message.Contains("Format not on whitelist")))
        {
            return "this is a playlist, or another format that is not on the whitelist of audio and video containers";
        }

        return messages.Any(message => message.Contains("matches no streams"))
            ? "the file has no audio track"
            : $"this is not audio in a known format, or it is damaged{QuoteFirstMessage(messages)}";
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

        string withoutFileName = messages[0].Replace(input.Url + ": ", "");
        string withoutPrefix = LogPrefixPattern().Replace(withoutFileName, "");
        return $" (ffmpeg: {withoutPrefix.TrimEnd('.')})";
    }

    // Matches the prefixes with which ffmpeg names the origin of a message, such as "[mp3 @ 0x55d0] ".
    [GeneratedRegex(@"^(\[[^\]]*\] *)+")]
    private static partial Regex LogPrefixPattern();

    [GeneratedRegex("ended prematurely|partial file")]
    private static partial Regex TruncationPattern();
}
