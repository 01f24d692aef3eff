namespace Sonant;

/// <summary>The static features of a frame.</summary>
public enum FeatureKind
{
    /// <summary>13 mel-frequency cepstral coefficients, the first of which is the level.</summary>
    Mfcc,

    /// <summary>The natural logarithms of the mel filters' energies.</summary>
    LogMel,
}

/// <summary>The settings of a <see cref="FeatureExtractor"/>.</summary>
public sealed record FeatureOptions
{
    /// <summary>The static features.</summary>
    public FeatureKind Kind { get; init; }

    /// <summary>The number of mel filters, from 13 to 128; null for the number that models use, or 40 for log-mel.</summary>
    public int? MelBands { get; init; }

    /// <summary>
    /// How many orders of differences follow the statics, from 0 to 2; null for 2 with MFCCs and 0 with log-mel.
    /// </summary>
    public int? Differences { get; init; }

    /// <summary>Give the loud frames of each speaker zero mean and unit variance.</summary>
    public bool Normalize { get; init; } = true;

    /// <summary>The rate in hertz to which audio is resampled: a multiple of 100 from 8,000 to 48,000.</summary>
    public int SampleRate { get; init; } = 16000;

    /// <summary>When set, the features are those that this model scores, and the settings above are not used.</summary>
    public SpeechModel? Model { get; init; }

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }
}
