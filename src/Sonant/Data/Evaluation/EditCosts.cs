namespace Sonant.Evaluation;

/// <summary>The costs of an <see cref="EditAlignment"/>, and how its traceback breaks ties.</summary>
/// <param name="Substitution">The cost of pairing unequal labels. Equal ones cost nothing.</param>
/// <param name="Gap">The cost of an insertion or a deletion.</param>
/// <param name="PrefersInsertion">
/// Whether the traceback, which starts at the end, takes an insertion before an equally cheap deletion. An equally cheap pairing
/// is taken before both.
/// </param>
internal sealed record EditCosts(int Substitution, int Gap, bool PrefersInsertion)
{
    /// <summary>The costs and tie-breaking of NIST's sclite.</summary>
    public static EditCosts Sclite { get; } = new(Substitution: 4, Gap: 3, PrefersInsertion: true);

    /// <summary>Every error costs one.</summary>
    public static EditCosts Levenshtein { get; } = new(Substitution: 1, Gap: 1, PrefersInsertion: false);
}
