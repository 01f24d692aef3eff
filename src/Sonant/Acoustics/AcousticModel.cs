using Sonant.Features;

namespace Sonant.Acoustics;

/// <summary>A front end, the HMMs of the phones, and the scorer of their states.</summary>
internal sealed record AcousticModel(FrontEnd FrontEnd, HmmSet Hmms, IStateScorer Scorer);
