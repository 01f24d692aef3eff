namespace Sonant.Audio;

/// <summary>Chooses the sample rate and the channel when a recording is read into a <see cref="Waveform"/>.</summary>
public sealed record AudioOptions
{
    /// <summary>
    /// The rate to resample to, from 1,000 to 768,000 Hz. Null keeps the file's own rate, which for Opus is 48,000 Hz.
    /// </summary>
    public int? SampleRate { get; init; }

    /// <summary>The channel to read, counted from 0. Null takes the mean of all channels, or one if they cancel.</summary>
    public int? Channel { get; init; }
}
