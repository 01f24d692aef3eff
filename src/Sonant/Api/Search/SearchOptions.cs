namespace Sonant;

/// <summary>The kind of dynamic time warping (DTW) that stretches a query's example to fit the recorded speech.</summary>
public enum WarpingMethod
{
    /// <summary>Subsequence DTW: a match may begin at any frame, and be spoken at half to twice the example's pace.</summary>
    Subsequence,

    /// <summary>
    /// Segmental DTW (Zhang and Glass 2009): like <see cref="Subsequence"/>, but the path must stay within 60 ms of one of a
    /// series of diagonals.
    /// </summary>
    Segmental,
}

/// <summary>The settings of a <see cref="SpeechIndex"/>.</summary>
public sealed record SearchOptions
{
    /// <summary>
    /// The model whose posteriorgrams (its states' probabilities at each frame) are compared, or null for
    /// <see cref="SpeechModel.English"/>. It may be a trained model or one of discovered units.
    /// </summary>
    public SpeechModel? Model { get; init; }

    /// <summary>True to compare mel cepstra instead of posteriorgrams. <see cref="Model"/> must then be null.</summary>
    public bool Cepstra { get; init; }

    /// <summary>
    /// True, the default, to estimate an fMLLR transform for each speaker if the model was trained with such transforms.
    /// </summary>
    public bool SpeakerTransforms { get; init; } = true;

    /// <summary>
    /// The path of a file that keeps the index from one run to the next, or null for none. A speaker is indexed again if any of
    /// their audio is new or has changed.
    /// </summary>
    public string? IndexPath { get; init; }

    /// <summary>The kind of dynamic time warping. The same index file serves both kinds.</summary>
    public WarpingMethod Warping { get; init; }

    /// <summary>The maximum number of hits for each query, which is at least 1. The default is 1,000.</summary>
    public int MostHits { get; init; } = 1000;

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }

    /// <summary>True if a full disk under <see cref="IndexPath"/> is reported as a problem, and the search goes on.</summary>
    internal bool ToleratesFullDisk { get; init; }
}
