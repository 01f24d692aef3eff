using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.Tests.LargeMargin;

public sealed class AffinePerturbationTests
{
    private const int Cepstra = 13;

    // A resonance at the frequency ω has the normalised cepstra cos(n ω).
    [Theory]
    [InlineData(1.0, 0.04f)]
    [InlineData(1.6, -0.05f)]
    [InlineData(2.2, 0.05f)]
    public void TheWarpMovesAResonanceAsABilinearWarpDoes(double frequency, float alpha)
    {
        static double[] CepstraOf(double resonance) => [.. Enumerable.Range(1, Cepstra - 1).Select(n => Math.Cos(n * resonance))];
        var perturbation = new AffinePerturbation([.. Enumerable.Repeat(1f, 3 * Cepstra)], 0.1, blockCount: 3);
        float[] block = [0, .. CepstraOf(frequency).Select(value => (float)value)];
        var frame = new Matrix(3 * Cepstra, 1, [.. block, .. block, .. block]);

        perturbation.WarpFrequencies(frame, alpha);

        // The last cepstrum lacks its upper neighbour, so it is left out.
        double DistanceTo(double resonance) =>
            CepstraOf(resonance)[..^2].Select((value, i) => Math.Pow(value - frame[(2 * Cepstra) + 1 + i, 0], 2)).Sum();
        double found = Enumerable.Range(0, 3000).Select(step => step / 1000.0).MinBy(DistanceTo);
        Assert.Equal(frequency + (2 * alpha * Math.Sin(frequency)), found, 0.015);
    }
}
