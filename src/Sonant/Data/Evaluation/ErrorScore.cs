namespace Sonant.Evaluation;

/// <summary>The word or phone errors of a hypothesis.</summary>
/// <param name="Counts">The totals over all utterances.</param>
/// <param name="Utterances">Each utterance of the reference, in its order.</param>
/// <param name="Confusions">Every substitution, the commonest first.</param>
/// <param name="Coverage">What was scored.</param>
public sealed record ErrorScore(
    ErrorCounts Counts, IReadOnlyList<UtteranceErrors> Utterances, IReadOnlyList<Confusion> Confusions, Coverage Coverage)
{
    /// <summary>Errors for each hundred tokens of the reference. Insertions can take it past 100.</summary>
    public double ErrorRate => 100.0 * Counts.Errors / Counts.Tokens;

    /// <summary>The number of utterances with any error.</summary>
    public int SentenceErrors => Utterances.Count(utterance => utterance.Counts.Errors > 0);
}

/// <summary>The errors in one utterance.</summary>
/// <param name="Id">Its id in the reference.</param>
/// <param name="Counts">The totals of <paramref name="Alignment"/>.</param>
/// <param name="Alignment">The tokens of both sides in order, as they were compared.</param>
public sealed record UtteranceErrors(string Id, ErrorCounts Counts, IReadOnlyList<AlignedToken> Alignment);

/// <summary>One column of an alignment.</summary>
/// <param name="Reference">Null for an insertion.</param>
/// <param name="Hypothesis">Null for a deletion.</param>
public readonly record struct AlignedToken(string? Reference, string? Hypothesis);

/// <summary>How often one label was taken for another.</summary>
/// <param name="Reference">The right label.</param>
/// <param name="Hypothesis">The label given in its place.</param>
/// <param name="Count">The number of times.</param>
public readonly record struct Confusion(string Reference, string Hypothesis, int Count);
