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
    private readonly Func<int?, Waveform> read;
    private readonly Func<AudioInfo> readInfo;

    private Recording(string name, Func<int?, Waveform> read, Func<AudioInfo> readInfo) =>
        (Name, this.read, this.readInfo) = (name, read, readInfo);

    /// <summary>The file's path, or the name that was given.</summary>
    public string Name { get; }

    private (string Path, int? Channel)? SourceFile { get; init; }

    /// <summary>An audio file, which is not opened until it is read.</summary>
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

    /// <summary>Samples that are already in memory. Problems with them are reported under <paramref name="name"/>.</summary>
    public static Recording FromWaveform(Waveform waveform, string name)
    {
        ArgumentNullException.ThrowIfNull(waveform);
        ArgumentNullException.ThrowIfNull(name);
        return new Recording(name, rate => waveform.Resample(rate ?? waveform.SampleRate), () => InfoOf(waveform, "samples"));
    }

    /// <summary>The output of a shell command, which is run each time that the recording is read or described.</summary>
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

    /// <summary>Opens it to be read a stretch at a time.</summary>
    internal SlidingAudioReader Open(int sampleRate) => SourceFile is var (path, channel)
        ? SlidingAudioReader.Open(path, new AudioOptions { SampleRate = sampleRate, Channel = channel })
        : new SlidingAudioReader(Read(sampleRate));

    /// <summary>Changes when the audio does; 0 if it cannot be read, which is for whatever reads it to report.</summary>
    internal UInt128 ComputeFingerprint()
    {
        try
        {
            if (SourceFile is var (path, channel))
            {
                var hash = new XxHash128(channel ?? -1);
                using Stream stream = InputFile.Open(path);
                byte[] buffer = ArrayPool<byte>.Shared.Rent(1 << 18);
                while (stream.Read(buffer) is > 0 and var count)
                {
                    hash.Append(buffer.AsSpan(0, count));
                }

                ArrayPool<byte>.Shared.Return(buffer);
                return hash.GetCurrentHashAsUInt128();
            }

            Waveform audio = Read();
            return XxHash128.HashToUInt128(MemoryMarshal.AsBytes(audio.Samples.Span), audio.SampleRate);
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            return 0;
        }
    }

    /// <summary>A guess from the file's size, good enough to share out work.</summary>
    internal double EstimateSeconds()
    {
        const double Unknown = 10;
        try
        {
            return SourceFile is var (path, _) && System.IO.File.Exists(path) && InputFile.ResolveLink(path) is { Exists: true } file
                ? file.Length / BytesPerSecond(file.Extension)
                : Unknown;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Whatever reads the audio will report it.
            return Unknown;
        }

        static double BytesPerSecond(string extension) =>
            extension.ToUpperInvariant() switch { ".WAV" or ".SPH" => 32_000, ".FLAC" => 18_000, _ => 4000 };
    }

    /// <summary>The format, rate and length; for a file, from its header where that tells them.</summary>
    internal AudioInfo ReadInfo() => readInfo();

    private static AudioInfo InfoOf(Waveform waveform, string format) =>
        new(format, waveform.SampleRate, 1, waveform.Samples.Length);
}
