using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Audio;

/// <summary>
/// The limits on the sample rate (in Hz), channel count, duration and sample values of audio that Sonant accepts.
/// </summary>
internal static class AudioLimits
{
    public const int MinSampleRate = 1_000;
    public const int MaxSampleRate = 768_000;
    public const int MaxChannels = 256;
    public const int MaxHours = 12;

    // Full scale is 1, but some programs store floats at the scale of integer samples. No real file exceeds the scale of 32-bit
    // integers.
    private const float MaxMagnitude = 1L << 32;

    public static bool IsValidSampleRate(long rate) => rate is >= MinSampleRate and <= MaxSampleRate;

    /// <summary>Returns false if a sample is NaN, infinite, or so large that sums of squares would overflow.</summary>
    public static bool AreValidSamples(ReadOnlySpan<float> values) => RangeCheck.AreWithin(values, MaxMagnitude);

    /// <summary>Returns the maximum number of samples in one <see cref="Waveform"/> at this rate.</summary>
    public static int MaxSamples(int sampleRate) => (int)Math.Min(MaxHours * 3600L * sampleRate, Array.MaxLength);

    /// <summary>Refuses a header's rate and channel count if no real recording has them.</summary>
    public static void CheckHeader(string source, long sampleRate, long channels)
    {
        const string Fix = "the header is probably damaged, so export the recording again";
        if (!IsValidSampleRate(sampleRate))
        {
            throw new InputException(
                source, Invariant($"the sample rate is {sampleRate} Hz, outside {MinSampleRate} to {MaxSampleRate}"), Fix);
        }

        if (channels is < 1 or > MaxChannels)
        {
            throw new InputException(source, Invariant($"the channel count is {channels}, outside 1 to {MaxChannels}"), Fix);
        }
    }
}
