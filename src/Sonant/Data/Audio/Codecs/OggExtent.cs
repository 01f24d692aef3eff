namespace Sonant.Audio.Codecs;

/// <summary>The part of an Ogg stream's decoded samples that its granule positions call the recording.</summary>
/// <param name="Start">The first sample to keep, counted from the first that is decoded.</param>
/// <param name="End">The sample after the last to keep.</param>
internal readonly record struct OggExtent(long Start, long End)
{
    /// <summary>Reads the audio packets to the end without decoding them. Null if the file holds several streams.</summary>
    /// <param name="packets">Just past the header packets.</param>
    /// <param name="source">The file's name in problems.</param>
    /// <param name="granuleRate">Granule positions a second.</param>
    /// <param name="samplesOf">The samples that a packet adds to each channel.</param>
    public static OggExtent? Measure(
        OggPacketReader packets, string source, int granuleRate, Func<ReadOnlySpan<byte>, int> samplesOf)
    {
        long total = 0;
        long? origin = null, last = null;
        while (!packets.HasOtherStreams && packets.TryRead(out ReadOnlySpan<byte> packet))
        {
            total += samplesOf(packet);
            last = packets.GranulePosition ?? last;
            if (origin is null && packets.GranulePosition is { } granule)
            {
                // The granule position of the first sample. It is above zero in a stream caught part-way through, and below
                // zero in one whose start was trimmed; but a shortfall on the last page trims the end.
                origin = packets.IsOnLastPage ? Math.Max(0, granule - total) : granule - total;
            }
        }

        if (packets.HasOtherStreams)
        {
            return null;
        }

        if (!packets.IsOnLastPage)
        {
            throw AudioProblems.Truncated(source, total, granuleRate, "its last Ogg page is missing");
        }

        // Remuxing and live recording leave the positions somewhat ahead of the packets, so only a gross claim is refused.
        long claimed = last - origin ?? total;
        return claimed > (2 * total) + granuleRate
            ? throw AudioProblems.Truncated(source, total, claimed, granuleRate)
            : new OggExtent(Math.Max(0, -origin ?? 0), Math.Clamp(claimed, 0, total));
    }
}
