using System.Runtime.CompilerServices;
using Sonant.Gaussians;
using Sonant.IO;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores <see cref="GaussianMixtures"/>.</summary>
internal static class GaussianSection
{
    public static void Write(BinaryWriter writer, GaussianMixtures mixtures) =>
        writer.WriteList([.. Enumerable.Range(0, mixtures.StateCount)], state => writer.WriteList(mixtures[state], gaussian =>
        {
            writer.Write(gaussian.Weight);
            writer.WriteArray<float>(gaussian.Mean);
            writer.WriteArray<float>(gaussian.Variance);
        }));

    public static GaussianMixtures Read(BinaryReader reader, int states, int dimension)
    {
        Gaussian[][] mixtures = reader.ReadList(() => reader.ReadList(() => ReadGaussian(reader, dimension)));
        Require(mixtures.Length == states && mixtures.All(mixture => mixture.Length > 0), "the mixtures do not match the states");
        return new GaussianMixtures(mixtures);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Gaussian ReadGaussian(BinaryReader reader, int dimension)
    {
        var gaussian = new Gaussian(reader.ReadSingle(), reader.ReadArray<float>(), reader.ReadArray<float>());
        bool sound =
            gaussian.Weight is > 0 and <= 1 && gaussian.Mean.Length == dimension && gaussian.Variance.Length == dimension;
        for (int i = 0; sound && i < dimension; i++)
        {
            sound = Math.Abs(gaussian.Mean[i]) < 1e6f && gaussian.Variance[i] is > 1e-9f and < 1e12f;
        }

        Require(sound, "a Gaussian is out of range");
        return gaussian;
    }
}
