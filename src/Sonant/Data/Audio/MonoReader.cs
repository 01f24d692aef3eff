using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Audio;

/// <summary>Turns a decoder's blocks into one channel at the wanted rate, holding only a block at a time.</summary>
internal sealed class MonoReader
{
    // Speech at 16 kHz and 16 kbit/s. A file that claims more samples than this has to deliver them to get the room.
    private const int PlausibleSamplesPerByte = 8;

    private readonly IAudioDecoder decoder;
    private readonly string source;
    private readonly int? channel;
    private readonly Resampler? resampler;
    private float[] mixed = [];
    private long decodedCount, outputCount;
    private bool ended;

    public MonoReader(IAudioDecoder decoder, string source, AudioOptions options)
    {
        (this.decoder, this.source, channel) = (decoder, source, options.Channel);
        SampleRate = options.SampleRate ?? decoder.SampleRate;
        if (!AudioLimits.IsValidSampleRate(SampleRate))
        {
            string fix = Invariant($"choose a rate from {AudioLimits.MinSampleRate} to {AudioLimits.MaxSampleRate} Hz");
            throw new InputException(source, Invariant($"audio cannot be resampled to {SampleRate} Hz"), fix);
        }

        if (channel < 0 || channel >= decoder.Channels)
        {
            string cause = $"there is no such channel: the file has {MessageText.Count(decoder.Channels, "channel")}";
            throw new InputException(source, cause, "choose one that it has (--channel counts from 1, and C# from 0), or none");
        }

        if (ExpectedLength > AudioLimits.MaxSamples(SampleRate))
        {
            throw AudioProblems.TooLong(source, SampleRate);
        }

        resampler = SampleRate == decoder.SampleRate ? null : new Resampler(decoder.SampleRate, SampleRate);
    }

    public int SampleRate { get; }

    private long? ExpectedLength => decoder.Length is { } length ? Resampler.OutputLength(length, decoder.SampleRate, SampleRate) : null;

    /// <summary>The next samples, which last until the next call. Empty at the end.</summary>
    public ReadOnlySpan<float> Read()
    {
        while (!ended)
        {
            ReadOnlySpan<float> block = Decode();
            ended = block.IsEmpty;
            if (resampler is not null)
            {
                block = ended ? resampler.Flush() : resampler.Process(block);
            }

            if (!block.IsEmpty)
            {
                return (outputCount += block.Length) <= AudioLimits.MaxSamples(SampleRate)
                    ? block
                    : throw AudioProblems.TooLong(source, SampleRate);
            }
        }

        return outputCount > 0 ? [] : throw AudioProblems.NoSamples(source);
    }

    /// <summary>All the samples. <paramref name="fileBytes"/> bounds what is allocated on a header's word.</summary>
    public ReadOnlyMemory<float> ReadToEnd(long fileBytes)
    {
        (int limit, long? expected) = (AudioLimits.MaxSamples(SampleRate), ExpectedLength);
        float[] samples = GC.AllocateUninitializedArray<float>((int)Math.Min(expected ?? 0, fileBytes * PlausibleSamplesPerByte));
        int count = 0;
        while (Read() is { IsEmpty: false } block)
        {
            long needed = (long)count + block.Length;
            if (needed > samples.Length)
            {
                Array.Resize(ref samples, (int)Math.Min(2 * needed, needed <= expected ? expected.Value : limit));
            }

            block.CopyTo(samples.AsSpan(count));
            count += block.Length;
        }

        Array.Resize(ref samples, count);
        return samples;
    }

    private ReadOnlySpan<float> Decode()
    {
        ReadOnlySpan<float> block = MixDown(decoder.Read());
        if (!AudioLimits.AreValidSamples(block))
        {
            throw BadSampleError(block);
        }

        decodedCount += block.Length;
        return block;
    }

    private ReadOnlySpan<float> MixDown(ReadOnlySpan<float> interleaved)
    {
        int channels = decoder.Channels;
        if (channels == 1)
        {
            return interleaved;
        }

        int length = interleaved.Length / channels;
        if (mixed.Length < length)
        {
            mixed = new float[length];
        }

        Span<float> mono = mixed.AsSpan(0, length);
        (int first, int count) = channel is { } only ? (only, 1) : (0, channels);
        float weight = 1f / count;
        for (int i = 0; i < mono.Length; i++)
        {
            float sum = 0;
            foreach (float sample in interleaved.Slice(i * channels + first, count))
            {
                sum += sample;
            }

            mono[i] = sum * weight;
        }

        return mono;
    }

    private InputException BadSampleError(ReadOnlySpan<float> block)
    {
        int index = 0;
        while (AudioLimits.AreValidSamples(block.Slice(index, 1)))
        {
            index++;
        }

        string time = AudioProblems.FormatSeconds(decodedCount + index, decoder.SampleRate);
        string value = float.IsNaN(block[index]) ? "not a number (NaN)"
            : float.IsInfinity(block[index]) ? "infinite" : "far beyond full scale";
        return new InputException(source, $"the sample at {time} is {value}", "check the program that wrote the file");
    }
}
