using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Numerics;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores <see cref="Ellipsoids"/>.</summary>
internal static class EllipsoidSection
{
    public static void Write(BinaryWriter writer, Ellipsoids ellipsoids)
    {
        writer.Write(ellipsoids.MaxComponentsPerState);
        writer.WriteArray<float>(ellipsoids.MutableCoefficients.Values);
    }

    public static Ellipsoids Read(BinaryReader reader, int classes, int dimension)
    {
        int components = reader.ReadInt32();
        Require(
            components is >= 1 and <= Ellipsoids.MaxComponents && dimension <= Ellipsoids.MaxDimension,
            "the size of the ellipsoids is out of range");
        int columns = ScatterAccumulator.PackedLength(dimension);
        float[] coefficients = ReadWeights(reader, (long)classes * components * columns);
        return new Ellipsoids(dimension, components, new Matrix(classes * components, columns, coefficients));
    }

    public static float[] ReadWeights(BinaryReader reader, long count)
    {
        float[] weights = reader.ReadArray<float>();
        Require(weights.Length == count && Ellipsoids.AreInRange(weights), "the weights are out of range");
        return weights;
    }
}
