using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Audio;

/// <summary>Turns a decoder's blocks into one channel at the wanted rate, holding only a block at a time.</summary>
internal sealed class MonoReader
{
    // Speech at 16 kHz and 16 kbit/s. A file that claims more samples than this has to deliver them to get the room.
    private const int PlausibleSamplesPerByte = 8;

    private readonly IAudioDecoder _decoder;
    private readonly string _source;
    private readonly int? _channel;
    private readonly Resampler? _resampler;
    private float[] _mono = [];
    private long _decoded, _given;
    private bool _ended;

    public MonoReader(IAudioDecoder decoder, string source, AudioOptions options)
    {
        (_decoder, _source, _channel) = (decoder, source, options.Channel);
        SampleRate = options.SampleRate ?? decoder.SampleRate;
        if (!AudioLimits.IsSampleRate(SampleRate))
        {
            string fix = Invariant($"choose a rate from {AudioLimits.MinSampleRate} to {AudioLimits.MaxSampleRate} Hz");
            throw new InputException(source, Invariant($"audio cannot be resampled to {SampleRate} Hz"), fix);
        }

        if (_channel < 0 || _channel >= decoder.Channels)
        {
            string cause = Invariant($"there is no channel {_channel}: the file has {decoder.Channels}, counted from 0");
            throw new InputException(source, cause, "choose one that it has, or none for the mean of all");
        }

        if (Expected > AudioLimits.MaxSamples(SampleRate))
        {
            throw AudioProblems.TooLong(source, SampleRate);
        }

        _resampler = SampleRate == decoder.SampleRate ? null : new Resampler(decoder.SampleRate, SampleRate);
    }

    public int SampleRate { get; }

    private long? Expected => _decoder.Length is { } length ? Resampler.LengthOf(length, _decoder.SampleRate, SampleRate) : null;

    /// <summary>The next samples, which last until the next call. Empty at the end.</summary>
    public ReadOnlySpan<float> Read()
    {
        while (!_ended)
        {
            ReadOnlySpan<float> block = Decode();
            _ended = block.IsEmpty;
            if (_resampler is not null)
            {
                block = _ended ? _resampler.Flush() : _resampler.Process(block);
            }

            if (!block.IsEmpty)
            {
                return (_given += block.Length) <= AudioLimits.MaxSamples(SampleRate)
                    ? block
                    : throw AudioProblems.TooLong(_source, SampleRate);
            }
        }

        return _given > 0 ? [] : throw AudioProblems.NoSamples(_source);
    }

    /// <summary>All the samples. <paramref name="fileBytes"/> bounds what is allocated on a header's word.</summary>
    public ReadOnlyMemory<float> ReadToEnd(long fileBytes)
    {
        (int limit, long? expected) = (AudioLimits.MaxSamples(SampleRate), Expected);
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
        ReadOnlySpan<float> block = MixDown(_decoder.Read());
        if (!AudioLimits.AreSamples(block))
        {
            throw BadSample(block);
        }

        _decoded += block.Length;
        return block;
    }

    private ReadOnlySpan<float> MixDown(ReadOnlySpan<float> interleaved)
    {
        int channels = _decoder.Channels;
        if (channels == 1)
        {
            return interleaved;
        }

        int length = interleaved.Length / channels;
        if (_mono.Length < length)
        {
            _mono = new float[length];
        }

        Span<float> mono = _mono.AsSpan(0, length);
        (int first, int count) = _channel is { } channel ? (channel, 1) : (0, channels);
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

    private InputException BadSample(ReadOnlySpan<float> block)
    {
        int index = 0;
        while (AudioLimits.AreSamples(block.Slice(index, 1)))
        {
            index++;
        }

        string time = AudioProblems.Seconds(_decoded + index, _decoder.SampleRate);
        string value = float.IsNaN(block[index]) ? "not a number (NaN)"
            : float.IsInfinity(block[index]) ? "infinite" : "far beyond full scale";
        return new InputException(_source, $"the sample at {time} is {value}", "check the program that wrote the file");
    }
}
