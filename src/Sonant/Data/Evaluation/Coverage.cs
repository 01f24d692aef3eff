using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>Which tier and which utterances a score was computed on.</summary>
/// <param name="Tier">The name of the tier, or null if neither side names it.</param>
/// <param name="Utterances">The number of utterances in the reference.</param>
/// <param name="Missing">The ids that the hypothesis lacks. Those utterances count as wrong.</param>
/// <param name="Extra">The ids that the reference lacks. Those utterances are not scored.</param>
/// <param name="Warnings"><paramref name="Missing"/> and <paramref name="Extra"/>, worded for the user.</param>
public sealed record Coverage(
    string? Tier, int Utterances, IReadOnlyList<string> Missing, IReadOnlyList<string> Extra, IReadOnlyList<Problem> Warnings);
