namespace Sonant.Evaluation;

/// <summary>The counts of correct and wrong tokens in an alignment of a hypothesis with a reference.</summary>
/// <param name="Correct">Reference tokens that the hypothesis has too.</param>
/// <param name="Substitutions">Reference tokens for which the hypothesis has another.</param>
/// <param name="Deletions">Reference tokens that the hypothesis lacks.</param>
/// <param name="Insertions">Tokens that the hypothesis adds.</param>
public readonly record struct ErrorCounts(int Correct, int Substitutions, int Deletions, int Insertions)
{
    /// <summary>The number of tokens in the reference.</summary>
    public int Tokens => Correct + Substitutions + Deletions;

    /// <summary>Substitutions, deletions and insertions together.</summary>
    public int Errors => Substitutions + Deletions + Insertions;
}
