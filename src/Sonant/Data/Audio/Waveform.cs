using Sonant.IO;

namespace Sonant.Audio;

/// <summary>One channel of sound in memory. Full scale is ±1.</summary>
public sealed class Waveform
{
    /// <summary>Wraps <paramref name="samples"/> without copying them.</summary>
    /// <param name="samples">Finite values, which must not change afterwards.</param>
    /// <param name="sampleRate">From 1,000 to 768,000 Hz.</param>
    public Waveform(ReadOnlyMemory<float> samples, int sampleRate)
    {
        CheckRate(sampleRate);
        if (!AudioLimits.AreValidSamples(samples.Span))
        {
            throw new ArgumentException("A sample is NaN, infinite or far beyond full scale.", nameof(samples));
        }

        Samples = samples;
        SampleRate = sampleRate;
    }

    // The reader has checked each block already.
    private Waveform(MonoReader reader, long fileBytes)
    {
        Samples = reader.ReadToEnd(fileBytes);
        SampleRate = reader.SampleRate;
    }

    /// <summary>The samples. Sample <c>i</c> is at <c>i / SampleRate</c> seconds.</summary>
    public ReadOnlyMemory<float> Samples { get; }

    /// <summary>Samples a second.</summary>
    public int SampleRate { get; }

    /// <summary>The length in seconds.</summary>
    public double Duration => (double)Samples.Length / SampleRate;

    /// <summary>
    /// Reads up to 12 hours of WAV, FLAC, NIST SPHERE, Ogg Opus, Ogg Vorbis or MP3, told apart by content.
    /// Other formats need <c>ffmpeg</c> on PATH.
    /// </summary>
    /// <exception cref="InputException">The file is missing, empty, cut short, damaged, too long or not audio.</exception>
    public static Waveform Read(string path, AudioOptions? options = null) => Read(() => InputFile.Open(path), path, options);

    /// <summary>The same sound at another rate, band-limited and not delayed; this waveform if the rate is its own.</summary>
    /// <param name="sampleRate">From 1,000 to 768,000 Hz.</param>
    public Waveform Resample(int sampleRate)
    {
        CheckRate(sampleRate);
        return sampleRate == SampleRate
            ? this
            : new Waveform(Resampler.Resample(Samples.Span, SampleRate, sampleRate), sampleRate);
    }

    /// <summary>Reads what a command of a Kaldi <c>wav.scp</c> prints. The caller must have the user's leave to run it.</summary>
    /// <param name="shellCommand">The command, with or without its final <c>|</c>.</param>
    /// <param name="workingDirectory">Where it runs.</param>
    /// <param name="source">Its name in problems.</param>
    /// <param name="options">As for a file.</param>
    internal static Waveform ReadFromCommand(
        string shellCommand, string workingDirectory, string source, AudioOptions? options) =>
        Read(() => ShellCommand.CaptureOutput(shellCommand, workingDirectory, source), source, options);

    internal static Waveform Read(Func<Stream> open, string source, AudioOptions? options) => AudioProblems.TranslateIOErrors(source, () =>
    {
        using Stream stream = open();
        using IAudioDecoder decoder = AudioFormats.Open(stream, source, options?.SampleRate);
        return new Waveform(new MonoReader(decoder, source, options ?? new AudioOptions()), stream.Length);
    });

    private static void CheckRate(int sampleRate)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(sampleRate, AudioLimits.MinSampleRate);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(sampleRate, AudioLimits.MaxSampleRate);
    }
}
