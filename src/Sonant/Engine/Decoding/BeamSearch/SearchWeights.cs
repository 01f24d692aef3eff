using Sonant.Lattices;

namespace Sonant.Decoding;

/// <summary>
/// How a search weighs the language model against the acoustics. Penalties are natural logs on the acoustic scale.
/// </summary>
/// <param name="LanguageWeight">The factor on language-model and pronunciation log probabilities.</param>
/// <param name="InsertionPenalty">The amount subtracted from a path's score for each word.</param>
/// <param name="SilencePenalty">The amount subtracted from a path's score for each pause.</param>
internal sealed record SearchWeights(float LanguageWeight, float InsertionPenalty, float SilencePenalty)
{
    /// <summary>The weights that a lattice is given, which need not be those that it was searched with.</summary>
    public LinkWeights LatticeWeights { get; init; } = new(LanguageWeight, InsertionPenalty);
}
