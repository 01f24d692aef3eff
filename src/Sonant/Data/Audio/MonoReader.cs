using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Audio;

/// <summary>
/// Turns a decoder's output into one channel at the requested sample rate: it selects or averages the channels, checks the
/// samples, and resamples them. It holds only a bounded part of the recording at a time.
/// </summary>
internal sealed class MonoReader
{
    // The density of 16 kHz speech coded at 16 kbit/s. A header's length is trusted for preallocation only up to this many
    // samples for each byte of the file. Beyond that, the buffer grows as samples really arrive.
    private const int PlausibleSamplesPerByte = 8;

    private readonly IAudioDecoder decoder;
    private readonly string source;
    private readonly ChannelMixer mixer;
    private readonly Resampler? resampler;
    private bool hasEnded;

    // The numbers of samples so far, before and after resampling.
    private long decodedCount, outputCount;

    public MonoReader(IAudioDecoder decoder, string source, AudioOptions options)
    {
        this.decoder = decoder;
        this.source = source;
        SampleRate = options.SampleRate ?? decoder.SampleRate;
        if (!AudioLimits.IsValidSampleRate(SampleRate))
        {
            string fix = Invariant($"choose a rate from {AudioLimits.MinSampleRate} to {AudioLimits.MaxSampleRate} Hz");
            throw new InputException(source, Invariant($"audio cannot be resampled to {SampleRate} Hz"), fix);
        }

        if (options.Channel < 0 || options.Channel >= decoder.Channels)
        {
            string cause = $"there is no such channel: the file has {MessageText.Count(decoder.Channels, "channel")}";
            throw new InputException(source, cause, "choose one that it has (--channel counts from 1, and C# from 0), or none");
        }

        if (ExpectedLength > AudioLimits.MaxSamples(SampleRate))
        {
            throw AudioProblems.TooLong(source, SampleRate);
        }

        mixer = new ChannelMixer(decoder, options.Channel);
        resampler = SampleRate == decoder.SampleRate ? null : new Resampler(decoder.SampleRate, SampleRate);
    }

    /// <summary>The sample rate of the output, in Hz.</summary>
    public int SampleRate { get; }

    // The number of output samples, if the decoder knows its length.
    private long? ExpectedLength =>
        decoder.Length is { } length ? Resampler.OutputLength(length, decoder.SampleRate, SampleRate) : null;

    /// <summary>Returns the next block of samples, which is valid until the next call. The block is empty at the end.</summary>
    public ReadOnlySpan<float> Read()
    {
        while (!hasEnded)
        {
            ReadOnlySpan<float> block = Decode();
            hasEnded = block.IsEmpty;
            if (resampler is not null)
            {
                block = hasEnded ? resampler.Flush() : resampler.Process(block);
            }

            if (!block.IsEmpty)
            {
                outputCount += block.Length;
                if (outputCount > AudioLimits.MaxSamples(SampleRate))
                {
                    throw AudioProblems.TooLong(source, SampleRate);
                }

                return block;
            }
        }

        if (outputCount == 0)
        {
            throw AudioProblems.NoSamples(source);
        }

        return [];
    }

    /// <summary>Reads all the samples into one array.</summary>
    /// <param name="fileBytes">The file's size, which limits how much a false length in a header can allocate.</param>
    /// <param name="cancellation">Is checked after each block.</param>
    public ReadOnlyMemory<float> ReadToEnd(long fileBytes, CancellationToken cancellation)
    {
        long? expectedLength = ExpectedLength;
        int initialCapacity = (int)Math.Min(expectedLength ?? 0, fileBytes * PlausibleSamplesPerByte);
        float[] samples = GC.AllocateUninitializedArray<float>(initialCapacity);
        int count = 0;
        while (Read() is { IsEmpty: false } block)
        {
            cancellation.ThrowIfCancellationRequested();
            long neededCapacity = (long)count + block.Length;
            if (neededCapacity > samples.Length)
            {
                // The array doubles, but stops at the expected length unless the samples have already exceeded that.
                long maxCapacity = neededCapacity <= expectedLength ? expectedLength.Value : AudioLimits.MaxSamples(SampleRate);
                Array.Resize(ref samples, (int)Math.Min(2 * neededCapacity, maxCapacity));
            }

            block.CopyTo(samples.AsSpan(count));
            count += block.Length;
        }

        Array.Resize(ref samples, count);
        return samples;
    }

    private ReadOnlySpan<float> Decode()
    {
        ReadOnlySpan<float> block = mixer.Read();
        if (!AudioLimits.AreValidSamples(block))
        {
            throw BadSampleError(block);
        }

        decodedCount += block.Length;
        return block;
    }

    // Describes the first invalid sample of the block, with its time in the recording.
    private InputException BadSampleError(ReadOnlySpan<float> block)
    {
        int index = 0;
        while (AudioLimits.AreValidSamples(block.Slice(index, 1)))
        {
            index++;
        }

        string time = AudioProblems.FormatSeconds(decodedCount + index, decoder.SampleRate);
        string value = block[index] switch
        {
            float.NaN => "not a number (NaN)",
            float.PositiveInfinity or float.NegativeInfinity => "infinite",
            _ => "far beyond full scale",
        };
        return new InputException(source, $"the sample at {time} is {value}", "check the program that wrote the file");
    }
}
