namespace Sonant;

/// <summary>What the values of a frame are.</summary>
public enum FeatureKind
{
    /// <summary>13 mel-frequency cepstral coefficients, the first of which is the level.</summary>
    Mfcc,

    /// <summary>The natural logarithms of the mel filters' energies.</summary>
    LogMel,

    /// <summary>A posteriorgram: the probability of silence and of each of a model's phones or units.</summary>
    Posteriors,

    /// <summary>The same for each of their states, as a search by example compares them.</summary>
    StatePosteriors,
}

/// <summary>The settings of a <see cref="FeatureExtractor"/>.</summary>
public sealed record FeatureOptions
{
    /// <summary>The kind of features.</summary>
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

    /// <summary>
    /// The model of the posteriors; null for the bundled one. With another kind, the features are those that it scores. Either
    /// way, the model's front end replaces the settings above.
    /// </summary>
    public SpeechModel? Model { get; init; }

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }
}
