using Sonant.IO;

namespace Sonant.Audio;

/// <summary>The format, sample rate, channel count and length of an audio file.</summary>
/// <param name="Format">WAV, FLAC, SPHERE, Opus, Vorbis or MP3; or <c>other</c> for a file that ffmpeg decodes.</param>
/// <param name="SampleRate">The sample rate in Hz. For Opus it is always 48,000.</param>
/// <param name="Channels">The number of channels.</param>
/// <param name="Samples">The number of samples in each channel, without the encoder's delay and padding.</param>
public sealed record AudioInfo(string Format, int SampleRate, int Channels, long Samples)
{
    /// <summary>The length in seconds.</summary>
    public double Duration => (double)Samples / SampleRate;

    /// <summary>
    /// Reads a file's format and length. A length that only the header claims is not trusted: such a file is decoded to count its
    /// samples.
    /// </summary>
    /// <exception cref="InputException">The file is missing, empty, cut short, damaged or not audio.</exception>
    public static AudioInfo Read(string path) => WithDecoder(path, decoder =>
    {
        long sampleCount = decoder is { IsLengthVerified: true, Length: { } length } ? length : CountSamples(decoder);
        if (sampleCount <= 0)
        {
            throw AudioProblems.NoSamples(path);
        }

        return new AudioInfo(decoder.Format, decoder.SampleRate, decoder.Channels, sampleCount);
    });

    /// <summary>Reads the number of channels from the file's header, without decoding the samples.</summary>
    internal static int ReadChannelCount(string path) => WithDecoder(path, decoder => decoder.Channels);

    private static T WithDecoder<T>(string path, Func<IAudioDecoder, T> read) => AudioProblems.TranslateIOErrors(path, () =>
    {
        using Stream stream = InputFile.Open(path);
        using IAudioDecoder decoder = AudioFormats.Open(stream, path, preferredRate: null);
        return read(decoder);
    });

    private static long CountSamples(IAudioDecoder decoder)
    {
        long interleavedCount = 0;
        while (decoder.Read() is { IsEmpty: false } block)
        {
            interleavedCount += block.Length;
        }

        return interleavedCount / decoder.Channels;
    }
}
