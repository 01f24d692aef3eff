using Sonant.Annotations;

namespace Sonant.Evaluation;

/// <summary>An utterance's labels in the reference and in the hypothesis.</summary>
/// <param name="Id">The utterance's id in the reference.</param>
/// <param name="Reference">The reference's labels.</param>
/// <param name="Hypothesis">The hypothesis's labels; null if the hypothesis lacks the utterance.</param>
/// <param name="HypothesisId">The utterance's id in the hypothesis, which may be spelled differently; or null.</param>
internal sealed record UtterancePair(string Id, UtteranceLabels Reference, UtteranceLabels? Hypothesis, string? HypothesisId)
{
    /// <summary>The hypothesis's labels, or none for a missing utterance, whose tokens then all count as deleted.</summary>
    public UtteranceLabels HypothesisOrEmpty => Hypothesis ?? UtteranceLabels.Empty;
}

/// <summary>The labels of one tier of an utterance, and the utterance's length in seconds.</summary>
internal sealed record UtteranceLabels(IReadOnlyList<Interval> Intervals, double Duration)
{
    public static UtteranceLabels Empty { get; } = new([], 0);
}
