namespace Sonant;

/// <summary>How a query is stretched to fit the speech.</summary>
public enum WarpingMethod
{
    /// <summary>Any stretch, at between half and twice the query's pace.</summary>
    Subsequence,

    /// <summary>The same, but never more than 60 ms from one of a series of diagonals (Zhang and Glass 2009).</summary>
    Segmental,
}

/// <summary>The settings of a <see cref="SpeechIndex"/>.</summary>
public sealed record SearchOptions
{
    /// <summary>The model whose posteriorgrams are compared; null for the bundled one.</summary>
    public SpeechModel? Model { get; init; }

    /// <summary>Compare cepstra, with no model.</summary>
    public bool Cepstra { get; init; }

    /// <summary>
    /// A file that keeps the index from one run to the next. Whatever audio is new or has changed is indexed again.
    /// </summary>
    public string? IndexPath { get; init; }

    /// <summary>The kind of warping. An index serves both.</summary>
    public WarpingMethod Warping { get; init; }

    /// <summary>The most hits of a query, at least 1.</summary>
    public int MostHits { get; init; } = 1000;

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }
}
