using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>One spoken example of a query, in the form that <see cref="QueryMatcher"/> aligns.</summary>
/// <param name="TransposedFrames">The frames, one a column, as <see cref="SparseFrames.ToDenseTransposed"/> returns them.</param>
/// <param name="FrameCount">The number of frames, without the matrix's padding.</param>
internal sealed record QueryTemplate(Matrix TransposedFrames, int FrameCount);
