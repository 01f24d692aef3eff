using Sonant.Lattices;

namespace Sonant.Decoding;

/// <summary>The weights of a search. Scores are natural logarithms on the acoustic scale.</summary>
/// <param name="LanguageWeight">Multiplies language-model and pronunciation log probabilities.</param>
/// <param name="InsertionPenalty">Is taken off for each word.</param>
/// <param name="SilencePenalty">Is taken off for each pause.</param>
internal sealed record SearchWeights(float LanguageWeight, float InsertionPenalty, float SilencePenalty)
{
    /// <summary>The weights that a lattice is given, which need not be those that it was searched with.</summary>
    public LinkWeights LatticeWeights { get; init; } = new(LanguageWeight, InsertionPenalty);
}

/// <summary>How much a search may leave out.</summary>
/// <param name="Beam">Paths this far below the best at their frame are dropped.</param>
/// <param name="MaxActive">The beam narrows to keep about this many HMMs.</param>
/// <param name="LatticeBeam">A lattice has the paths this close to the best; 0 when none is wanted.</param>
internal sealed record SearchBeams(float Beam, int MaxActive, float LatticeBeam = 0)
{
    /// <summary>A wider beam is allowed more HMMs too, or it would change nothing.</summary>
    public SearchBeams WithBeams(double? beam, double? latticeBeam) => new(
        (float)(beam ?? Beam),
        (int)Math.Min(MaxActive * Math.Pow(Math.Max(1, (beam ?? Beam) / Beam), 3), 1e6),
        (float)(latticeBeam ?? LatticeBeam));
}
