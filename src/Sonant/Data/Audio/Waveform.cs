using Sonant.IO;

namespace Sonant.Audio;

/// <summary>One channel of sound in memory. Full scale is ±1.</summary>
public sealed class Waveform
{
    /// <summary>Wraps <paramref name="samples"/> without copying them.</summary>
    /// <param name="samples">Finite values, which must not change afterwards.</param>
    /// <param name="sampleRate">The sample rate, from 1,000 to 768,000 Hz.</param>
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

    // The reader checks each block as it is decoded, so the samples need no second check.
    private Waveform(MonoReader reader, long fileBytes, CancellationToken cancellation)
    {
        Samples = reader.ReadToEnd(fileBytes, cancellation);
        SampleRate = reader.SampleRate;
    }

    /// <summary>The samples. Sample <c>i</c> is at <c>i / SampleRate</c> seconds.</summary>
    public ReadOnlyMemory<float> Samples { get; }

    /// <summary>The sample rate in Hz.</summary>
    public int SampleRate { get; }

    /// <summary>The length in seconds.</summary>
    public double Duration => (double)Samples.Length / SampleRate;

    /// <summary>
    /// Reads up to 12 hours of WAV, FLAC, NIST SPHERE, Ogg Opus, Ogg Vorbis or MP3. The format is detected from the file's
    /// content. Other formats need <c>ffmpeg</c> on PATH.
    /// </summary>
    /// <exception cref="InputException">The file is missing, empty, cut short, damaged, too long or not audio.</exception>
    public static Waveform Read(string path, AudioOptions? options = null) => Read(() => InputFile.Open(path), path, options);

    /// <summary>
    /// Reads an audio file from a stream, such as an upload. The formats and the limit of 12 hours are those of
    /// <see cref="Read(string, AudioOptions?)"/>.
    /// </summary>
    /// <param name="stream">
    /// The file's bytes, from the stream's position to its end. The stream is left open. Unless it is seekable and at position 0,
    /// it is first copied to a temporary file, and may then hold up to 4 GiB.
    /// </param>
    /// <param name="name">The recording's name in error messages. It has no effect on how the format is detected.</param>
    /// <param name="options">The sample rate and the channel to read.</param>
    /// <param name="cancellation">Stops the copying and the decoding.</param>
    /// <exception cref="InputException">The data is unreadable, empty, cut short, damaged, too long or not audio.</exception>
    public static Waveform ReadStream(
        Stream stream, string name, AudioOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        if (!stream.CanRead)
        {
            throw new ArgumentException("The stream is closed or cannot be read.", nameof(stream));
        }

        cancellation.ThrowIfCancellationRequested();
        return AudioProblems.TranslateIOErrors(name, () =>
        {
            if (stream.CanSeek && stream.Position == 0)
            {
                // The wrapper serves the decoders' many small reads. It also hides a FileStream, whose name ffmpeg would be
                // given although the file may have been deleted or locked. Disposing the wrapper would close the stream.
                return Decode(new BufferedStream(stream), name, options, cancellation);
            }

            using FileStream copy = TemporaryFile.CopyFrom(stream, name, TemporaryFile.MaxBytes, cancellation);
            return Decode(copy, name, options, cancellation);
        });
    }

    /// <summary>
    /// Returns the same sound at another sample rate, band-limited and without delay. If the rate is unchanged, the result is
    /// this waveform itself.
    /// </summary>
    /// <param name="sampleRate">The new sample rate, from 1,000 to 768,000 Hz.</param>
    public Waveform Resample(int sampleRate)
    {
        CheckRate(sampleRate);
        if (sampleRate == SampleRate)
        {
            return this;
        }

        return new Waveform(Resampler.Resample(Samples.Span, SampleRate, sampleRate), sampleRate);
    }

    /// <summary>
    /// Reads the audio that a command from a Kaldi <c>wav.scp</c> prints. The caller must have the user's permission to run it.
    /// </summary>
    /// <param name="shellCommand">The command, with or without its final <c>|</c>.</param>
    /// <param name="workingDirectory">The folder that the command runs in.</param>
    /// <param name="source">The recording's name in messages.</param>
    /// <param name="options">The sample rate and the channel to read.</param>
    internal static Waveform ReadFromCommand(
        string shellCommand, string workingDirectory, string source, AudioOptions? options) =>
        Read(() => ShellCommand.CaptureOutput(shellCommand, workingDirectory, source), source, options);

    /// <summary>Reads a whole file from the seekable stream that <paramref name="open"/> returns, and closes it.</summary>
    internal static Waveform Read(Func<Stream> open, string source, AudioOptions? options) =>
        AudioProblems.TranslateIOErrors(source, () =>
        {
            using Stream stream = open();
            return Decode(stream, source, options, CancellationToken.None);
        });

    private static Waveform Decode(Stream stream, string source, AudioOptions? options, CancellationToken cancellation)
    {
        using IAudioDecoder decoder = AudioFormats.Open(stream, source, options?.SampleRate);
        var reader = new MonoReader(decoder, source, options ?? new AudioOptions());
        return new Waveform(reader, stream.Length, cancellation);
    }

    private static void CheckRate(int sampleRate)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(sampleRate, AudioLimits.MinSampleRate);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(sampleRate, AudioLimits.MaxSampleRate);
    }
}
