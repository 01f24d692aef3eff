namespace Sonant.Audio;

/// <summary>How a recording becomes a <see cref="Waveform"/>.</summary>
public sealed record AudioOptions
{
    /// <summary>The rate wanted, from 1,000 to 768,000 Hz. Null keeps the file's own, which for Opus is 48,000 Hz.</summary>
    public int? SampleRate { get; init; }

    /// <summary>The channel wanted, counted from 0. Null takes the mean of all channels.</summary>
    public int? Channel { get; init; }
}
