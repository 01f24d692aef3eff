using Sonant.IO;

namespace Sonant.Audio;

/// <summary>What an audio file holds.</summary>
/// <param name="Format">WAV, FLAC, SPHERE, Opus, Vorbis or MP3; or <c>other</c> for a file that ffmpeg decodes.</param>
/// <param name="SampleRate">Samples a second in each channel. Opus always has 48,000.</param>
/// <param name="Channels">The number of channels.</param>
/// <param name="Samples">The number of samples in each channel, without the encoder's delay and padding.</param>
public sealed record AudioInfo(string Format, int SampleRate, int Channels, long Samples)
{
    /// <summary>The length in seconds.</summary>
    public double Duration => (double)Samples / SampleRate;

    /// <summary>Measures a file. No header is taken on trust: the file is decoded when nothing less gives its length.</summary>
    /// <exception cref="InputException">The file is missing, empty, cut short, damaged or not audio.</exception>
    public static AudioInfo Read(string path) => WithDecoder(path, decoder =>
    {
        long samples = decoder is { IsLengthVerified: true, Length: { } length } ? length : CountSamples(decoder);
        return samples > 0
            ? new AudioInfo(decoder.Format, decoder.SampleRate, decoder.Channels, samples)
            : throw AudioProblems.NoSamples(path);
    });

    /// <summary>From the header alone.</summary>
    internal static int ReadChannelCount(string path) => WithDecoder(path, decoder => decoder.Channels);

    private static T WithDecoder<T>(string path, Func<IAudioDecoder, T> read) => AudioProblems.TranslateIOErrors(path, () =>
    {
        using Stream stream = InputFile.Open(path);
        using IAudioDecoder decoder = AudioFormats.Open(stream, path, preferredRate: null);
        return read(decoder);
    });

    private static long CountSamples(IAudioDecoder decoder)
    {
        long values = 0;
        while (decoder.Read() is { IsEmpty: false } block)
        {
            values += block.Length;
        }

        return values / decoder.Channels;
    }
}
