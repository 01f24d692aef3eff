namespace Sonant.Audio.Codecs;

/// <summary>Drops a lossy codec's delay from the start of its output, and its padding from the end.</summary>
/// <param name="start">The first sample to keep, counted in each channel of the raw output.</param>
/// <param name="length">How many to keep.</param>
/// <param name="channels">The number of interleaved channels.</param>
internal sealed class CodecTrimmer(long start, long length, int channels)
{
    private long position;

    public long Length { get; } = Math.Max(0, length);

    /// <summary>Whether all the samples to keep have gone by.</summary>
    public bool IsDone => position >= start + Length;

    /// <summary>The part to keep of the next block of raw output.</summary>
    public ReadOnlySpan<float> Apply(ReadOnlySpan<float> block)
    {
        int count = block.Length / channels;
        int from = (int)Math.Clamp(start - position, 0, count), to = (int)Math.Clamp(start + Length - position, from, count);
        position += count;
        return block[(from * channels)..(to * channels)];
    }
}
