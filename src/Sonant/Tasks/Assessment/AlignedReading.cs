using Sonant.Decoding;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>A recording that has been aligned with its text, under the warp factor that <see cref="VtlnSearch"/> chose.</summary>
/// <param name="Statics">The warped and normalised static features.</param>
/// <param name="Features">The projected features that the acoustic model scores, with a row for each frame.</param>
/// <param name="Alignment">The best path through the text.</param>
internal sealed record AlignedReading(StaticFeatures Statics, Matrix Features, Alignment Alignment);
