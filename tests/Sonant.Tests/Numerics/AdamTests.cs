using Sonant.Numerics;

namespace Sonant.Tests.Numerics;

public sealed class AdamTests
{
    // The lengths leave a remainder at every vector width, and the two ranges are updated apart.
    [Fact]
    public void CorrectedStepsAreThoseOfThePapersAlgorithm()
    {
        const int Length = 58, Split = 21;
        var random = new Random(1);
        var adam = new Adam(Length, 0.9f, 0.99f, epsilon: 1e-9f);
        var firstMoments = new double[Length];
        var secondMoments = new double[Length];
        for (int step = 1; step <= 5; step++)
        {
            float[] gradient = random.Matrix(1, Length).Values.ToArray();
            float[] steps = [.. gradient];

            adam.ReplaceByStep(steps.AsSpan(0, Split));
            adam.ReplaceByStep(steps.AsSpan(Split), Split);

            for (int i = 0; i < Length; i++)
            {
                firstMoments[i] = (0.9 * firstMoments[i]) + (0.1 * gradient[i]);
                secondMoments[i] = (0.99 * secondMoments[i]) + (0.01 * gradient[i] * gradient[i]);
                double mean = firstMoments[i] / (1 - Math.Pow(0.9, step));
                double meanSquare = secondMoments[i] / (1 - Math.Pow(0.99, step));
                Assert.Equal(mean / Math.Sqrt(meanSquare), adam.BiasCorrection(step) * steps[i], 1e-4);
            }
        }
    }
}
