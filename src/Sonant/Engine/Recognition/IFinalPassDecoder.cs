using Sonant.Decoding;
using Sonant.Numerics;

namespace Sonant.Recognition;

/// <summary>
/// Gives the final result for a kind of model that does not score frame by frame. It may search by itself, or rescore the HMMs'
/// lattice. Each thread has its own.
/// </summary>
internal interface IFinalPassDecoder
{
    Hypothesis BestPath(FinalPassInput input);

    DecodedLattice Lattice(FinalPassInput input);
}

/// <summary>One utterance for an <see cref="IFinalPassDecoder"/>.</summary>
/// <param name="Features">The features, after the speaker's transform.</param>
/// <param name="RunHmmSearch">Runs the HMM search on the utterance and returns its lattice.</param>
/// <param name="LatticeBeam">How far below the best path a lattice reaches, in natural-log likelihood.</param>
/// <param name="Source">The utterance's name in messages.</param>
internal sealed record FinalPassInput(Matrix Features, Func<DecodedLattice> RunHmmSearch, float LatticeBeam, string Source);
