using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;
using static Sonant.IO.BinaryFields;

namespace Sonant.LargeMargin;

/// <summary>Writes, reads and describes <see cref="Ellipsoids"/>, for every model and classifier that has them.</summary>
internal static class EllipsoidSection
{
    public static void Write(BinaryWriter writer, Ellipsoids ellipsoids)
    {
        writer.Write(ellipsoids.MaxComponentsPerState);
        writer.WriteArray<float>(ellipsoids.MutableCoefficients.Values);
    }

    public static Ellipsoids Read(BinaryReader reader, int classCount, int dimension)
    {
        int componentCount = reader.ReadInt32();
        Require(
            componentCount is >= 1 and <= Ellipsoids.MaxComponents && dimension <= Ellipsoids.MaxDimension,
            "the size of the ellipsoids is out of range");
        int columnCount = ScatterAccumulator.PackedLength(dimension);
        float[] coefficients = ReadWeights(reader, (long)classCount * componentCount * columnCount);
        return new Ellipsoids(dimension, componentCount, new Matrix(classCount * componentCount, columnCount, coefficients));
    }

    /// <summary>Reads a section that holds only an <see cref="Ellipsoids.MixtureScale"/>, and applies it.</summary>
    public static Ellipsoids ReadMixtureScale(BinaryReader reader, Ellipsoids ellipsoids)
    {
        float scale = reader.ReadSingle();
        Require(scale is >= Ellipsoids.MinMixtureScale and <= Ellipsoids.MaxMixtureScale, "the mixture scale is out of range");
        return ellipsoids.WithMixtureScale(scale);
    }

    /// <summary>Reads an array of trained weights, and checks its length and its range.</summary>
    public static float[] ReadWeights(BinaryReader reader, long count)
    {
        float[] weights = reader.ReadArray<float>();
        Require(weights.Length == count && Ellipsoids.AreInRange(weights), "the weights are out of range");
        return weights;
    }

    /// <summary>
    /// The number of ellipsoids in words, where <paramref name="className"/> says what a class is, such as "state".
    /// </summary>
    public static string DescribeCount(Ellipsoids ellipsoids, string className) =>
        Invariant($"{ellipsoids.Count}, {ellipsoids.MaxComponentsPerState} for each {className}");
}
