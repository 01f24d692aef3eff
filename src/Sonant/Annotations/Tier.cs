namespace Sonant.Annotations;

/// <summary>One level of annotation. Its intervals are in time order and do not overlap; the gaps are silence.</summary>
/// <param name="Name">Such as <see cref="Words"/> or <see cref="Phones"/>.</param>
/// <param name="Intervals">The labelled stretches.</param>
public sealed record Tier(string Name, IReadOnlyList<Interval> Intervals)
{
    /// <summary>The name of the word tier.</summary>
    public const string Words = "words";

    /// <summary>The name of the phone tier.</summary>
    public const string Phones = "phones";

    /// <summary>The labels, separated by spaces.</summary>
    public string Text => string.Join(' ', Intervals.Select(interval => interval.Label));
}
