namespace Sonant;

/// <summary>The settings of an <see cref="HtmlReport"/>.</summary>
public sealed record ReportOptions
{
    /// <summary>The page's heading.</summary>
    public string Title { get; init; } = "Sonant report";

    /// <summary>The maximum number of excerpts or substitutions in a section, from 1 to 1,000. The default is 30.</summary>
    public int Most { get; init; } = 30;

    /// <summary>The maximum number of examples of each unit, query or substitution, from 1 to 100. The default is 6.</summary>
    public int Examples { get; init; } = 6;

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }
}
