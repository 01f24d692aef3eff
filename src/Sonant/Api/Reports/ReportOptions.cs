namespace Sonant;

/// <summary>The settings of an <see cref="HtmlReport"/>.</summary>
public sealed record ReportOptions
{
    /// <summary>The page's heading.</summary>
    public string Title { get; init; } = "Sonant report";

    /// <summary>The most excerpts, and the most substitutions, that a section shows; from 1 to 1,000.</summary>
    public int Most { get; init; } = 30;

    /// <summary>The most examples of a unit, a query or a substitution; from 1 to 100.</summary>
    public int Examples { get; init; } = 6;

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }
}
