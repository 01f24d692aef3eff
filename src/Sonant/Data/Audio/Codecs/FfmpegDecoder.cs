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
    private readonly string input;
    private readonly ChildProcess process;
    private readonly PcmDecoder wav;
    private bool ended;

    private FfmpegDecoder(Stream stream, string source, string program, string[] inputOptions)
    {
        this.source = source;
        try
        {
            if (stream is not FileStream file)
            {
                file = temporaryCopy = TemporaryFile.Create();
                stream.Position = 0;
                stream.CopyTo(file);
            }

            file.Flush();

            // The prefix and the whitelist keep a file's name, and its content, from sending ffmpeg to the network.
            input = "file:" + file.Name;
            process = new ChildProcess(new ProcessStartInfo(
                program,
                [
                    "-nostdin", "-loglevel", "error", "-xerror", "-protocol_whitelist", "file", .. inputOptions, "-i", input,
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

    /// <param name="stream">The whole file.</param>
    /// <param name="source">Its name in problems.</param>
    /// <param name="program">The path of ffmpeg, or null if it is not installed.</param>
    /// <param name="whyNeeded">Why the file needs it, as a clause that ends in "ffmpeg".</param>
    /// <param name="inputOptions">Options for ffmpeg that apply to the input.</param>
    public static FfmpegDecoder Open(Stream stream, string source, string? program, string whyNeeded, params string[] inputOptions)
    {
        const string Fix = "install ffmpeg on PATH, or convert the file to 16-bit WAV";
        try
        {
            return program is null
                ? throw new InputException(source, $"{whyNeeded}, which is not on PATH", Fix)
                : new FfmpegDecoder(stream, source, program, inputOptions);
        }
        catch (Win32Exception error)
        {
            throw new InputException(new Problem(source, $"{whyNeeded}, but {program} cannot be started", Fix), error);
        }
    }

    public ReadOnlySpan<float> Read()
    {
        ReadOnlySpan<float> block = ended ? [] : wav.Read();
        if (block.IsEmpty && !ended)
        {
            ended = true;
            (int exitCode, string[] messages) = process.WaitForExit();

            // ffmpeg reports a cut Matroska or MP4 file, and yet succeeds.
            if (exitCode != 0 || messages.Any(TruncationPattern().IsMatch))
            {
                string cause = $"the file is damaged or cut short{QuoteFirstMessage(messages)}";
                throw new InputException(source, cause, "copy or export it again");
            }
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
            // No messages means that ffmpeg did decode it, and the rate or the channel count was refused.
            if (process.WaitForExit().Messages is not [string first, ..] messages || first.Contains("Broken pipe"))
            {
                throw;
            }

            string cause = messages.Any(message => message.Contains("matches no streams"))
                ? "the file has no audio track"
                : $"this is not audio in a known format, or it is damaged{QuoteFirstMessage(messages)}";
            throw new InputException(source, cause, "name a recording, or export it again as WAV");
        }
    }

    private string QuoteFirstMessage(string[] messages) =>
        messages is [string first, ..] ? $" (ffmpeg: {LogPrefixPattern().Replace(first.Replace(input + ": ", ""), "").TrimEnd('.')})" : "";

    [GeneratedRegex(@"^(\[[^\]]*\] *)+")]
    private static partial Regex LogPrefixPattern();

    [GeneratedRegex("ended prematurely|partial file")]
    private static partial Regex TruncationPattern();
}
