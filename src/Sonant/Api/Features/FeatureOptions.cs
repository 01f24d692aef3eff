namespace Sonant;

/// <summary>The kind of values that a <see cref="FeatureExtractor"/> computes for each frame.</summary>
public enum FeatureKind
{
    /// <summary>13 mel-frequency cepstral coefficients (MFCCs), the first of which measures the signal's level.</summary>
    Mfcc,

    /// <summary>The natural logarithms of the mel filters' energies.</summary>
    LogMel,

    /// <summary>A posteriorgram: the posterior probability of silence and of each of a model's phones or units.</summary>
    Posteriors,

    /// <summary>
    /// A posteriorgram with a column for each HMM state of each phone or unit. A <see cref="SpeechIndex"/> compares these.
    /// </summary>
    StatePosteriors,
}

/// <summary>The settings of a <see cref="FeatureExtractor"/>.</summary>
public sealed record FeatureOptions
{
    /// <summary>The kind of features. The default is <see cref="FeatureKind.Mfcc"/>.</summary>
    public FeatureKind Kind { get; init; }

    /// <summary>
    /// The number of mel filters, from 13 to 128. When it is null, log-mel features have 40, and MFCCs have the number that
    /// models are trained with.
    /// </summary>
    public int? MelBands { get; init; }

    /// <summary>
    /// The differences that are appended to the static features: 0 for none, 1 for deltas, or 2 for deltas and delta-deltas. When
    /// it is null, MFCCs have 2 and log-mel features have 0.
    /// </summary>
    public int? Differences { get; init; }

    /// <summary>
    /// True, the default, to normalise the static features so that each speaker's loud frames have zero mean and unit variance.
    /// </summary>
    public bool Normalize { get; init; } = true;

    /// <summary>
    /// The rate in hertz that audio is resampled to: a multiple of 100 from 8,000 to 48,000. The default is 16,000.
    /// </summary>
    public int SampleRate { get; init; } = 16000;

    /// <summary>
    /// The model that gives the posteriors, or null for <see cref="SpeechModel.English"/>. With a <see cref="Kind"/> other than
    /// posteriors, naming a model gives the features that it scores. Whenever a model is used, its front end overrides
    /// <see cref="MelBands"/>, <see cref="Differences"/>, <see cref="Normalize"/> and <see cref="SampleRate"/>.
    /// </summary>
    public SpeechModel? Model { get; init; }

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }
}
