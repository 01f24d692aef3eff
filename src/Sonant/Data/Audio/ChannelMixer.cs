namespace Sonant.Audio;

/// <summary>
/// Turns a decoder's channels into one: the chosen channel, or else their mean. Where the channels cancel in the mean, as when
/// one is wired with inverted polarity, it takes a single channel instead.
/// </summary>
/// <remarks>
/// A single block can cancel by chance. The mixer therefore reads ahead from such a block, and decides for that whole stretch.
/// </remarks>
/// <param name="decoder">The recording.</param>
/// <param name="chosenChannel">The channel that the user chose, counted from 0, if any.</param>
internal sealed class ChannelMixer(IAudioDecoder decoder, int? chosenChannel)
{
    // The samples of all channels together that make up a stretch: 22 s of stereo at 48 kHz.
    private const int StretchSamples = 1 << 21;

    // Channels cancel if their mean has less than this fraction of the energy that unrelated channels would give it. For two
    // equally loud channels that is a correlation below -0.75.
    private const double MinEnergyFraction = 0.25;

    // A stretch with less energy than this many seconds at the recording's average level, such as a final fade, is averaged.
    private const double MinSoundSeconds = 0.25;

    private readonly int channelCount = decoder.Channels;
    private float[] monoBuffer = [];

    // The blocks of the current stretch that have not been returned yet, and its single channel, or null for the mean.
    private readonly Queue<float[]> stretch = [];
    private int? stretchChannel;

    // The energy of each channel and of their mean, since the start of the current block or stretch.
    private readonly double[] channelEnergies = new double[decoder.Channels];
    private double meanEnergy;

    // The energy and the number of the samples of all channels, since the start of the recording.
    private double totalEnergy;
    private long totalSamples;

    private bool ChannelsCancel => meanEnergy < MinEnergyFraction * channelEnergies.Average() / channelCount;

    /// <summary>Returns the next block of samples, which is valid until the next call. The block is empty at the end.</summary>
    public ReadOnlySpan<float> Read()
    {
        if (channelCount == 1)
        {
            return decoder.Read();
        }

        if (chosenChannel is not null)
        {
            return Mix(decoder.Read(), chosenChannel);
        }

        if (stretch.Count == 0)
        {
            Array.Clear(channelEnergies);
            meanEnergy = 0;
            ReadOnlySpan<float> block = decoder.Read();
            ReadOnlySpan<float> mean = AverageAndMeasure(block);
            if (stretchChannel is null && !ChannelsCancel)
            {
                return mean;
            }

            ReadStretch(block);
            stretchChannel = ChooseChannel();
        }

        return Mix(stretch.Dequeue(), stretchChannel);
    }

    // The energy of every stride-th sample about the mean of those samples, so that a constant offset does not count as sound.
    private static double EnergyOf(ReadOnlySpan<float> samples, int first, int stride)
    {
        double sum = 0, sumOfSquares = 0;
        for (int i = first; i < samples.Length; i += stride)
        {
            // Subtracting the first sample gives a constant signal an energy of exactly 0.
            double sample = samples[i] - samples[first];
            sum += sample;
            sumOfSquares += sample * sample;
        }

        return samples.IsEmpty ? 0 : sumOfSquares - (sum * sum * stride / samples.Length);
    }

    // If the recording ends within the stretch, its last block is empty.
    private void ReadStretch(ReadOnlySpan<float> firstBlock)
    {
        ReadOnlySpan<float> block = firstBlock;
        stretch.Enqueue(block.ToArray());
        for (int count = block.Length; !block.IsEmpty && count < StretchSamples; count += block.Length)
        {
            block = decoder.Read();
            AverageAndMeasure(block);
            stretch.Enqueue(block.ToArray());
        }
    }

    // Returns the first channel that is about as loud as any, or null if the stretch can be averaged.
    private int? ChooseChannel()
    {
        double minEnergy = MinSoundSeconds * decoder.SampleRate * totalEnergy / totalSamples;
        bool hasSound = stretchChannel is not null || channelEnergies.Average() >= minEnergy;
        if (!hasSound || !ChannelsCancel)
        {
            return null;
        }

        double maxEnergy = channelEnergies.Max();
        return Array.FindIndex(channelEnergies, energy => energy >= MinEnergyFraction * maxEnergy);
    }

    private ReadOnlySpan<float> AverageAndMeasure(ReadOnlySpan<float> interleaved)
    {
        for (int channel = 0; channel < channelCount; channel++)
        {
            double energy = EnergyOf(interleaved, first: channel, stride: channelCount);
            channelEnergies[channel] += energy;
            totalEnergy += energy;
        }

        totalSamples += interleaved.Length;
        ReadOnlySpan<float> mean = Mix(interleaved, onlyChannel: null);
        meanEnergy += EnergyOf(mean, first: 0, stride: 1);
        return mean;
    }

    // Returns one channel, or the mean of all if none is given.
    private ReadOnlySpan<float> Mix(ReadOnlySpan<float> interleaved, int? onlyChannel)
    {
        int length = interleaved.Length / channelCount;
        if (monoBuffer.Length < length)
        {
            monoBuffer = new float[length];
        }

        Span<float> mono = monoBuffer.AsSpan(0, length);
        int firstChannel = onlyChannel ?? 0;
        int mixedChannelCount = onlyChannel is null ? channelCount : 1;
        float weight = 1f / mixedChannelCount;
        for (int i = 0; i < mono.Length; i++)
        {
            float sum = 0;
            foreach (float sample in interleaved.Slice((i * channelCount) + firstChannel, mixedChannelCount))
            {
                sum += sample;
            }

            mono[i] = sum * weight;
        }

        return mono;
    }
}
