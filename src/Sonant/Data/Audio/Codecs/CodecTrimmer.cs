namespace Sonant.Audio.Codecs;

/// <summary>Drops a lossy codec's delay from the start of its output, and its padding from the end.</summary>
/// <param name="start">The index of the first sample to keep, in each channel of the codec's raw output.</param>
/// <param name="length">The number of samples to keep in each channel.</param>
/// <param name="channels">The number of interleaved channels.</param>
internal sealed class CodecTrimmer(long start, long length, int channels)
{
    // The number of raw samples in each channel that have passed through so far.
    private long position;

    /// <summary>The number of samples in each channel after trimming.</summary>
    public long Length { get; } = Math.Max(0, length);

    /// <summary>True once all the samples to keep have been returned.</summary>
    public bool IsDone => position >= start + Length;

    /// <summary>Takes the next block of interleaved raw output, and returns the part to keep, which may be empty.</summary>
    public ReadOnlySpan<float> Apply(ReadOnlySpan<float> block)
    {
        int count = block.Length / channels;
        int keptStart = (int)Math.Clamp(start - position, 0, count);
        int keptEnd = (int)Math.Clamp(start + Length - position, keptStart, count);
        position += count;
        return block[(keptStart * channels)..(keptEnd * channels)];
    }
}
