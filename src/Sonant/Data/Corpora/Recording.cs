using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>
/// Audio that is decoded on demand and not kept. The segments of one recording share one instance, so that a caller can
/// group them and decode it once.
/// </summary>
public sealed class Recording
{
    private const int HashBufferBytes = 1 << 18;

    // The duration that is assumed for audio whose size is not known.
    private const double DefaultEstimateSeconds = 10;

    // Decodes the audio at a sample rate in hertz, or at its own rate for null.
    private readonly Func<int?, Waveform> read;
    private readonly Func<AudioInfo> readInfo;

    private Recording(string name, Func<int?, Waveform> read, Func<AudioInfo> readInfo)
    {
        Name = name;
        this.read = read;
        this.readInfo = readInfo;
    }

    /// <summary>The file's path, or the name that was given.</summary>
    public string Name { get; }

    /// <summary>Null unless the recording is listed in a Kaldi data folder, whose importer sets this once.</summary>
    internal KaldiRecordingId? KaldiId { get; set; }

    // Null unless the audio comes from a file.
    private (string Path, int? Channel)? SourceFile { get; init; }

    /// <summary>Refers to an audio file, which is not opened until it is read.</summary>
    /// <param name="path">The file.</param>
    /// <param name="channel">The channel to take, counted from 0; null mixes them.</param>
    public static Recording FromFile(string path, int? channel = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentOutOfRangeException.ThrowIfNegative(channel ?? 0, nameof(channel));
        return new Recording(
            path,
            rate => Waveform.Read(path, new AudioOptions { SampleRate = rate, Channel = channel }),
            () => AudioInfo.Read(path))
        {
            SourceFile = (path, channel),
        };
    }

    /// <summary>Wraps samples that are in memory. Problems with them are reported under <paramref name="name"/>.</summary>
    public static Recording FromWaveform(Waveform waveform, string name)
    {
        ArgumentNullException.ThrowIfNull(waveform);
        ArgumentNullException.ThrowIfNull(name);
        return new Recording(name, rate => waveform.Resample(rate ?? waveform.SampleRate), () => InfoOf(waveform, "samples"));
    }

    /// <summary>Refers to a shell command's output. The command is run each time that the audio or its format is read.</summary>
    internal static Recording FromCommand(string command, string workingDirectory, string name, int? channel)
    {
        Waveform Run(int? rate) =>
            Waveform.ReadFromCommand(command, workingDirectory, name, new AudioOptions { SampleRate = rate, Channel = channel });

        return new Recording(name, Run, () => InfoOf(Run(null), "command"));
    }

    /// <summary>Decodes the whole recording.</summary>
    /// <param name="sampleRate">The rate wanted, in hertz; null keeps the recording's own.</param>
    /// <exception cref="InputException">The audio cannot be read.</exception>
    public Waveform Read(int? sampleRate = null) => read(sampleRate);

    /// <summary>Opens the recording to be read a stretch at a time.</summary>
    internal SlidingAudioReader Open(int sampleRate) => SourceFile is var (path, channel)
        ? SlidingAudioReader.Open(path, new AudioOptions { SampleRate = sampleRate, Channel = channel })
        : new SlidingAudioReader(Read(sampleRate));

    /// <summary>A hash that changes when the audio does. Unreadable audio gives 0, and is reported when it is decoded.</summary>
    internal UInt128 ComputeFingerprint()
    {
        try
        {
            if (SourceFile is var (path, channel))
            {
                return HashFile(path, seed: channel ?? -1);
            }

            Waveform audio = Read();
            return XxHash128.HashToUInt128(MemoryMarshal.AsBytes(audio.Samples.Span), audio.SampleRate);
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            return 0;
        }
    }

    /// <summary>Guesses the duration from the file's size, which is good enough to share out work.</summary>
    internal double EstimateSeconds()
    {
        if (SourceFile is not var (path, _) || !File.Exists(path))
        {
            return DefaultEstimateSeconds;
        }

        try
        {
            FileInfo file = InputFile.ResolveLink(path);
            return file.Exists ? file.Length / TypicalBytesPerSecond(file.Extension) : DefaultEstimateSeconds;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The fault is reported when the audio is decoded.
            return DefaultEstimateSeconds;
        }
    }

    /// <summary>Reads the format, rate and length. For a file they come from its header, if the header has them.</summary>
    internal AudioInfo ReadInfo() => readInfo();

    private static UInt128 HashFile(string path, long seed)
    {
        var hash = new XxHash128(seed);
        using Stream stream = InputFile.Open(path);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(HashBufferBytes);
        for (int count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
        {
            hash.Append(buffer.AsSpan(0, count));
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return hash.GetCurrentHashAsUInt128();
    }

    // The figures are for speech at 16 kHz: 16-bit samples, FLAC, and a lossy codec at 32 kbit/s.
    private static double TypicalBytesPerSecond(string extension) => extension.ToUpperInvariant() switch
    {
        ".WAV" or ".SPH" => 32_000,
        ".FLAC" => 18_000,
        _ => 4000,
    };

    private static AudioInfo InfoOf(Waveform waveform, string format) =>
        new(format, waveform.SampleRate, 1, waveform.Samples.Length);
}
