using Sonant.Annotations;

namespace Sonant.Lattices;

/// <summary>One of the word sequences of a lattice.</summary>
/// <param name="Annotation">Its words, with times and confidences.</param>
/// <param name="Score">The log score of its best path: acoustic, weighted language model, and penalties.</param>
public sealed record Alternative(Annotation Annotation, double Score);
