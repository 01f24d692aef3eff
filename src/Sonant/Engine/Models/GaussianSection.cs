using System.Runtime.CompilerServices;
using Sonant.Gaussians;
using Sonant.IO;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>
/// Writes and reads <see cref="GaussianMixtures"/>: for each state, its components' weights, means and variances.
/// </summary>
internal static class GaussianSection
{
    public static void Write(BinaryWriter writer, GaussianMixtures mixtures)
    {
        void WriteGaussian(Gaussian gaussian)
        {
            writer.Write(gaussian.Weight);
            writer.WriteArray<float>(gaussian.Mean);
            writer.WriteArray<float>(gaussian.Variance);
        }

        int[] states = [.. Enumerable.Range(0, mixtures.StateCount)];
        writer.WriteList(states, state => writer.WriteList(mixtures[state], WriteGaussian));
    }

    public static GaussianMixtures Read(BinaryReader reader, int stateCount, int dimension)
    {
        Gaussian[][] mixtures = reader.ReadList(() => reader.ReadList(() => ReadGaussian(reader, dimension)));
        Require(
            mixtures.Length == stateCount && mixtures.All(mixture => mixture.Length > 0), "the mixtures do not match the states");
        return new GaussianMixtures(mixtures);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Gaussian ReadGaussian(BinaryReader reader, int dimension)
    {
        var gaussian = new Gaussian(reader.ReadSingle(), reader.ReadArray<float>(), reader.ReadArray<float>());
        bool isValid =
            gaussian.Weight is > 0 and <= 1 && gaussian.Mean.Length == dimension && gaussian.Variance.Length == dimension;
        for (int i = 0; isValid && i < dimension; i++)
        {
            isValid = Math.Abs(gaussian.Mean[i]) < 1e6f && gaussian.Variance[i] is > 1e-9f and < 1e12f;
        }

        Require(isValid, "a Gaussian is out of range");
        return gaussian;
    }
}
