namespace Sonant.Features;

/// <summary>
/// How samples become static features. Frame <c>t</c> stands for the time from <c>t</c> to <c>t + 1</c> hundredths of a
/// second, and its window is centred on that stretch.
/// </summary>
internal sealed record FrontEndSettings
{
    public const int FramesPerSecond = 100;

    /// <summary>In hertz; a multiple of <see cref="FramesPerSecond"/>. Other audio is resampled to it.</summary>
    public int SampleRate { get; init; } = 16000;

    public double WindowSeconds { get; init; } = 0.025;

    public double PreEmphasis { get; init; } = 0.97;

    public int MelBands { get; init; } = 23;

    public double LowHertz { get; init; } = 20;

    /// <summary>
    /// The top of the filter bank, as a share of the Nyquist frequency; resamplers and codecs roll off above it.
    /// </summary>
    public double Bandwidth { get; init; } = 0.95;

    /// <summary>The number of cepstra, or 0 for the log-mel energies themselves.</summary>
    public int Cepstra { get; init; } = 13;

    /// <summary>
    /// Every band gets the energy of white noise this many decibels below the utterance's speech. It does the job of
    /// dither for digital silence and empty bands, without randomness and whatever the recording's gain.
    /// </summary>
    public double FloorDecibels { get; init; } = 60;

    internal int Dimension => Cepstra > 0 ? Cepstra : MelBands;

    internal int FrameShift => SampleRate / FramesPerSecond;

    internal int WindowLength => (int)Math.Round(WindowSeconds * SampleRate);

    internal bool IsValid =>
        SampleRate is >= 8000 and <= 48000 && SampleRate % FramesPerSecond == 0 && WindowSeconds is >= 0.01 and <= 0.1
        && PreEmphasis is >= 0 and <= 1 && MelBands is >= 1 and <= 128 && Bandwidth is >= 0.25 and <= 1
        && LowHertz is >= 0 and <= 500 && Cepstra >= 0 && Cepstra <= MelBands && FloorDecibels is >= 0 and <= 200;

    /// <summary>The time at which a frame starts.</summary>
    public static double SecondsAt(int frame) => (double)frame / FramesPerSecond;

    /// <summary>The frame that starts nearest to a time.</summary>
    public static int FrameAt(double seconds) => (int)Math.Round(seconds * FramesPerSecond);

    internal int FrameCount(int sampleCount) => (int)((sampleCount + (FrameShift / 2L)) / FrameShift);
}
