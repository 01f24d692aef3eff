using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Audio.Codecs;

/// <summary>Decodes a file's first audio track by running ffmpeg, which pipes it back as WAV.</summary>
internal sealed partial class FfmpegDecoder : IAudioDecoder
{
    private readonly string _source;
    private readonly FileStream? _copy;
    private readonly string _input;
    private readonly ChildProcess _process;
    private readonly PcmDecoder _wav;
    private bool _ended;

    private FfmpegDecoder(Stream stream, string source, string program, string[] inputOptions)
    {
        _source = source;
        try
        {
            if (stream is not FileStream file)
            {
                file = _copy = TemporaryFile.Create();
                stream.Position = 0;
                stream.CopyTo(file);
            }

            file.Flush();

            // The prefix and the whitelist keep a file's name, and its content, from sending ffmpeg to the network.
            _input = "file:" + file.Name;
            _process = new ChildProcess(new ProcessStartInfo(
                program,
                [
                    "-nostdin", "-loglevel", "error", "-xerror", "-protocol_whitelist", "file", .. inputOptions, "-i", _input,
                    "-map", "0:a:0", "-map_metadata", "-1", "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1",
                ]));
            _wav = OpenOutput();
        }
        catch
        {
            _process?.Dispose();
            _copy?.Dispose();
            throw;
        }
    }

    /// <summary>The path of ffmpeg, or null if it is not on PATH.</summary>
    public static string? Program => ChildProcess.Find("ffmpeg");

    public string Format => "other";

    public int SampleRate => _wav.SampleRate;

    public int Channels => _wav.Channels;

    public long? Length => null;

    public bool IsLengthVerified => false;

    /// <param name="stream">The whole file.</param>
    /// <param name="source">Its name in problems.</param>
    /// <param name="program">The path of ffmpeg, or null if it is not installed.</param>
    /// <param name="need">Why the file needs it, as a clause that ends in "ffmpeg".</param>
    /// <param name="inputOptions">Options for ffmpeg that apply to the input.</param>
    public static FfmpegDecoder Open(Stream stream, string source, string? program, string need, params string[] inputOptions)
    {
        const string Fix = "install ffmpeg on PATH, or convert the file to 16-bit WAV";
        try
        {
            return program is null
                ? throw new InputException(source, $"{need}, which is not on PATH", Fix)
                : new FfmpegDecoder(stream, source, program, inputOptions);
        }
        catch (Win32Exception error)
        {
            throw new InputException(new Problem(source, $"{need}, but {program} cannot be started", Fix), error);
        }
    }

    public ReadOnlySpan<float> Read()
    {
        ReadOnlySpan<float> block = _ended ? [] : _wav.Read();
        if (block.IsEmpty && !_ended)
        {
            _ended = true;
            (int exitCode, string[] messages) = _process.Finish();

            // ffmpeg reports a cut Matroska or MP4 file, and yet succeeds.
            if (exitCode != 0 || messages.Any(CutFile().IsMatch))
            {
                string cause = $"the file is damaged or cut short{Quote(messages)}";
                throw new InputException(_source, cause, "copy or export it again");
            }
        }

        return block;
    }

    public void Dispose()
    {
        _wav.Dispose();
        _process.Dispose();
        _copy?.Dispose();
    }

    private PcmDecoder OpenOutput()
    {
        try
        {
            return WavReader.Open(_process.Output, _source) ?? throw AudioProblems.CutInHeader(_source);
        }
        catch (InputException)
        {
            // No messages means that ffmpeg did decode it, and the rate or the channel count was refused.
            if (_process.Finish().Messages is not [string first, ..] messages || first.Contains("Broken pipe"))
            {
                throw;
            }

            string cause = messages.Any(message => message.Contains("matches no streams"))
                ? "the file has no audio track"
                : $"this is not audio in a known format, or it is damaged{Quote(messages)}";
            throw new InputException(_source, cause, "name a recording, or export it again as WAV");
        }
    }

    private string Quote(string[] messages) =>
        messages is [string first, ..] ? $" (ffmpeg: {Origin().Replace(first.Replace(_input + ": ", ""), "").TrimEnd('.')})" : "";

    [GeneratedRegex(@"^(\[[^\]]*\] *)+")]
    private static partial Regex Origin();

    [GeneratedRegex("ended prematurely|partial file")]
    private static partial Regex CutFile();
}
