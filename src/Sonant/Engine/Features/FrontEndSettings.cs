namespace Sonant.Features;

/// <summary>
/// The settings of the MFCC or log-mel analysis that turns samples into static features. Frame <c>t</c> stands for the time from
/// <c>t</c> to <c>t + 1</c> hundredths of a second, and its window is centred on that stretch.
/// </summary>
internal sealed record FrontEndSettings
{
    public const int FramesPerSecond = 100;

    /// <summary>The rate in hertz that audio is resampled to. It is a multiple of <see cref="FramesPerSecond"/>.</summary>
    public int SampleRate { get; init; } = 16000;

    /// <summary>The length of the Hamming window.</summary>
    public double WindowSeconds { get; init; } = 0.025;

    public double PreEmphasis { get; init; } = 0.97;

    public int MelBands { get; init; } = 23;

    /// <summary>The lower edge of the filterbank.</summary>
    public double LowHertz { get; init; } = 20;

    /// <summary>
    /// The upper edge of the filterbank, as a fraction of the Nyquist frequency. Resamplers and codecs roll off above it.
    /// </summary>
    public double Bandwidth { get; init; } = 0.95;

    /// <summary>The number of cepstra including c0, or 0 for the log-mel energies themselves.</summary>
    public int Cepstra { get; init; } = 13;

    /// <summary>
    /// The energy floor. Every band has the energy of white noise added, this many decibels below the utterance's speech level.
    /// Like dither, the floor handles digital silence and empty bands, but it is deterministic and follows the recording's gain.
    /// </summary>
    public double FloorDecibels { get; init; } = 60;

    /// <summary>The number of static features in a frame.</summary>
    internal int Dimension => Cepstra > 0 ? Cepstra : MelBands;

    /// <summary>The frame shift in samples.</summary>
    internal int FrameShift => SampleRate / FramesPerSecond;

    /// <summary>The window length in samples.</summary>
    internal int WindowLength => (int)Math.Round(WindowSeconds * SampleRate);

    /// <summary>True when every setting is in the range that the analysis supports.</summary>
    internal bool IsValid =>
        SampleRate is >= 8000 and <= 48000
        && SampleRate % FramesPerSecond == 0
        && WindowSeconds is >= 0.01 and <= 0.1
        && PreEmphasis is >= 0 and <= 1
        && MelBands is >= 1 and <= 128
        && Bandwidth is >= 0.25 and <= 1
        && LowHertz is >= 0 and <= 500
        && Cepstra >= 0
        && Cepstra <= MelBands
        && FloorDecibels is >= 0 and <= 200;

    /// <summary>The time in seconds at which a frame starts.</summary>
    public static double SecondsAt(int frame) => (double)frame / FramesPerSecond;

    /// <summary>The frame that starts nearest to a time.</summary>
    public static int FrameAt(double seconds) => (int)Math.Round(seconds * FramesPerSecond);

    /// <summary>The number of frames in that many samples, rounded to the nearest.</summary>
    internal int FrameCount(int sampleCount) => (int)((sampleCount + (FrameShift / 2L)) / FrameShift);
}
