namespace Sonant.Evaluation;

/// <summary>The word or phone errors of a hypothesis.</summary>
/// <param name="Counts">The totals over all utterances.</param>
/// <param name="Utterances">The errors in each utterance, in the reference's order.</param>
/// <param name="Confusions">Every substitution, the commonest first.</param>
/// <param name="Coverage">Which tier and utterances were scored.</param>
public sealed record ErrorScore(
    ErrorCounts Counts, IReadOnlyList<UtteranceErrors> Utterances, IReadOnlyList<Confusion> Confusions, Coverage Coverage)
{
    /// <summary>The errors as a percentage of the reference's tokens. Insertions can take the rate past 100.</summary>
    public double ErrorRate => 100.0 * Counts.Errors / Counts.Tokens;

    /// <summary>The number of utterances with any error.</summary>
    public int SentenceErrors => Utterances.Count(utterance => utterance.Counts.Errors > 0);
}

/// <summary>The errors in one utterance.</summary>
/// <param name="Id">The utterance's id in the reference.</param>
/// <param name="Counts">The totals of <paramref name="Alignment"/>.</param>
/// <param name="Alignment">The tokens of both sides in order, as they were compared.</param>
public sealed record UtteranceErrors(string Id, ErrorCounts Counts, IReadOnlyList<AlignedToken> Alignment);

/// <summary>One column of an alignment.</summary>
/// <param name="Reference">The reference's token; null for an insertion.</param>
/// <param name="Hypothesis">The hypothesis's token; null for a deletion.</param>
public readonly record struct AlignedToken(string? Reference, string? Hypothesis);

/// <summary>How often one label was substituted for another.</summary>
/// <param name="Reference">The reference's label.</param>
/// <param name="Hypothesis">The label that the hypothesis has in its place.</param>
/// <param name="Count">The number of such substitutions.</param>
public readonly record struct Confusion(string Reference, string Hypothesis, int Count);
