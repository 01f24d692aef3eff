using Sonant.Annotations;

namespace Sonant.Lattices;

/// <summary>An entry of an n-best list: one of the word sequences of a <see cref="Lattice"/>.</summary>
/// <param name="Annotation">The words, with times and confidences.</param>
/// <param name="Score">
/// The natural log score of the sequence's best path: acoustic and pronunciation scores, plus the weighted language-model score,
/// minus the insertion penalties.
/// </param>
public sealed record Alternative(Annotation Annotation, double Score);
