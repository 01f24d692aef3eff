namespace Sonant.Audio.Codecs;

/// <summary>
/// The range of an Ogg stream's decoded samples that belongs to the recording. It is found from the pages' granule positions,
/// which are Ogg's time stamps, in samples.
/// </summary>
/// <param name="Start">The index of the first sample to keep, counted from the first that is decoded.</param>
/// <param name="End">The index after the last sample to keep.</param>
internal readonly record struct OggExtent(long Start, long End)
{
    /// <summary>Reads the audio packets to the end without decoding them. Returns null for a file of several streams.</summary>
    /// <param name="packets">The packets, positioned just after the headers.</param>
    /// <param name="source">The file's name in messages.</param>
    /// <param name="granuleRate">The number of granule positions in a second.</param>
    /// <param name="countSamples">Returns the number of samples that a packet adds to each channel.</param>
    public static OggExtent? Measure(
        OggPacketReader packets, string source, int granuleRate, Func<ReadOnlySpan<byte>, int> countSamples)
    {
        long sampleCount = 0;
        long? startGranule = null;
        long? endGranule = null;
        while (!packets.HasOtherStreams && packets.TryRead(out ReadOnlySpan<byte> packet))
        {
            sampleCount += countSamples(packet);
            if (packets.GranulePosition is { } granule)
            {
                startGranule ??= GranuleOfFirstSample(granule, sampleCount, packets.IsOnLastPage);
                endGranule = granule;
            }
        }

        if (packets.HasOtherStreams)
        {
            return null;
        }

        if (!packets.IsOnLastPage)
        {
            throw AudioProblems.Truncated(source, sampleCount, granuleRate, "its last Ogg page is missing");
        }

        // Remuxing and live recording leave the granule positions somewhat ahead of the packets, so the file is refused only if
        // it declares over a second more than twice the samples that it holds.
        long declaredCount = (endGranule - startGranule) ?? sampleCount;
        if (declaredCount > (2 * sampleCount) + granuleRate)
        {
            throw AudioProblems.Truncated(source, sampleCount, declaredCount, granuleRate);
        }

        return new OggExtent(Start: Math.Max(0, -(startGranule ?? 0)), End: Math.Clamp(declaredCount, 0, sampleCount));
    }

    // The result is above zero for a stream that was captured part-way through, and below zero for one whose start was trimmed.
    // But on the last page, a granule position below the sample count trims the end and not the start.
    private static long GranuleOfFirstSample(long granule, long sampleCount, bool isOnLastPage) =>
        isOnLastPage ? Math.Max(0, granule - sampleCount) : granule - sampleCount;
}
