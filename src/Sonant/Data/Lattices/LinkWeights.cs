namespace Sonant.Lattices;

/// <summary>The weights with which a lattice link's scores are combined into one.</summary>
/// <param name="LanguageWeight">The language-model scale, which multiplies the link's log probability.</param>
/// <param name="InsertionPenalty">The amount subtracted from the score of a link that has a word, in natural log units.</param>
internal readonly record struct LinkWeights(double LanguageWeight, double InsertionPenalty);
