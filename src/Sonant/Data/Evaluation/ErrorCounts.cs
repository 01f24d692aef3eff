namespace Sonant.Evaluation;

/// <summary>How the tokens of a reference fared in an alignment.</summary>
/// <param name="Correct">Tokens that the hypothesis has too.</param>
/// <param name="Substitutions">Tokens for which it has another.</param>
/// <param name="Deletions">Tokens that it lacks.</param>
/// <param name="Insertions">Tokens that it adds.</param>
public readonly record struct ErrorCounts(int Correct, int Substitutions, int Deletions, int Insertions)
{
    /// <summary>The number of tokens in the reference.</summary>
    public int Tokens => Correct + Substitutions + Deletions;

    /// <summary>Substitutions, deletions and insertions together.</summary>
    public int Errors => Substitutions + Deletions + Insertions;
}
