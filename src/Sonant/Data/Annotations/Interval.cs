namespace Sonant.Annotations;

/// <summary>A labelled stretch of a recording.</summary>
/// <param name="Start">The start time, in seconds from the start of the utterance.</param>
/// <param name="End">The end time, in seconds from the start of the utterance.</param>
/// <param name="Label">The word or phone.</param>
public readonly record struct Interval(double Start, double End, string Label)
{
    /// <summary>The probability, from 0 to 1, that the label is right; null if it was not estimated.</summary>
    public double? Confidence { get; init; }

    /// <summary>The length in seconds.</summary>
    public double Duration => End - Start;

    internal Interval ShiftedBy(double seconds) => this with { Start = Start + seconds, End = End + seconds };
}
