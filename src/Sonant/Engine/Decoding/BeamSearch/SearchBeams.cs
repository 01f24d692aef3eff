namespace Sonant.Decoding;

/// <summary>The pruning limits of a search. Beams are differences of natural-log scores on the acoustic scale.</summary>
/// <param name="Beam">A path further than this below the best at its frame is dropped.</param>
/// <param name="MaxActive">The beam narrows as needed to keep about this many HMMs active.</param>
/// <param name="LatticeBeam">A lattice has the paths this close to the best. It is 0 when no lattice is wanted.</param>
internal sealed record SearchBeams(float Beam, int MaxActive, float LatticeBeam = 0)
{
    private const double MaxActiveLimit = 1e6;

    /// <summary>
    /// A copy with whichever beams are given. <see cref="MaxActive"/> grows with the cube of a wider beam, which would otherwise
    /// change nothing.
    /// </summary>
    public SearchBeams WithBeams(double? beam, double? latticeBeam)
    {
        double newBeam = beam ?? Beam;
        double widening = Math.Max(1, newBeam / Beam);
        int maxActive = (int)Math.Min(MaxActive * Math.Pow(widening, 3), MaxActiveLimit);
        return new SearchBeams((float)newBeam, maxActive, (float)(latticeBeam ?? LatticeBeam));
    }
}
