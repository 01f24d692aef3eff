using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.Tests.LargeMargin;

/// <summary>Small random networks, and the check of a loss's gradient by their weights.</summary>
internal static class RandomNetworks
{
    public static NetworkOptimizer Create(Random random, GaussianMixtures gaussians, HmmSet hmms)
    {
        var network = StateNetwork.Create(gaussians, hiddenSize: 32, random);
        random.AddUniformNoise(network.StateWeights.Values, 0.1);
        return new NetworkOptimizer(network, hmms);
    }

    /// <summary>Compares the gradient with central differences, along the gradient itself and along a random direction.</summary>
    /// <param name="optimizer">Holds the network.</param>
    /// <param name="evaluate">Returns the loss of the network as it now is, and computes its gradient.</param>
    public static void AssertGradient(NetworkOptimizer optimizer, Func<NetworkGradient, double> evaluate)
    {
        const float Step = 2e-3f;
        var gradient = new NetworkGradient(optimizer);
        evaluate(gradient);
        Matrix[] weights = [.. optimizer.Network.Layers, optimizer.Network.StateWeights];
        Matrix[] gradients = [.. gradient.Layers, gradient.StateWeights];
        foreach ((Matrix matrix, Matrix derivatives) in weights.Zip(gradients))
        {
            float[] original = matrix.Values.ToArray();
            float[] slopes = derivatives.Values.ToArray();
            float length = MathF.Sqrt(slopes.Sum(slope => slope * slope));
            Assert.InRange(length, 0.1, 1e4);
            foreach (float[] direction in new[] { slopes, new Random(1).Matrix(1, slopes.Length).Values.ToArray() })
            {
                float norm = MathF.Sqrt(direction.Sum(value => value * value));
                double LossAt(float step)
                {
                    original.Zip(direction, (weight, value) => weight + (step * value / norm)).ToArray().CopyTo(matrix.Values);
                    return evaluate(new NetworkGradient(optimizer));
                }

                double expected = slopes.Zip(direction, (slope, value) => slope * value / norm).Sum();
                Assert.Equal(expected, (LossAt(Step) - LossAt(-Step)) / (2 * Step), 0.02 * length);
            }

            original.CopyTo(matrix.Values);
        }
    }
}
