using Sonant.IO;
using Sonant.Numerics;
using Sonant.Svm;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores a <see cref="SupportVectorStore"/>.</summary>
internal static class SupportVectorSection
{
    public static void Write(BinaryWriter writer, SupportVectorStore store)
    {
        KernelPoints points = store.Points;
        writer.Write(points.IsLinear);
        var vectors = new Matrix(points.Count, points.Dimension);
        for (int row = 0; row < points.Count; row++)
        {
            points.Vectors[row].CopyTo(vectors[row]);
        }

        writer.WriteArray<float>(vectors.Values);
        WriteSvms(writer, store.Machines);
    }

    public static SupportVectorStore Read(BinaryReader reader, int dimension)
    {
        (bool isLinear, float[] values) = (reader.ReadBoolean(), reader.ReadArray<float>());
        Require(
            values.Length % dimension == 0 && RangeCheck.AreWithin(values, SupportVectorStore.MaxMagnitude),
            "the support vectors are out of range");
        var points = new KernelPoints(new MatrixView(values, values.Length / dimension, dimension, dimension), isLinear);
        return new SupportVectorStore(points, ReadSvms(reader, points.Count));
    }

    // The gaps between a machine's vectors mostly take one byte.
    public static void WriteSvms(BinaryWriter writer, BinarySvm[] machines) => writer.WriteList(machines, machine =>
    {
        writer.WriteArray<float>(machine.Coefficients);
        for (int i = 0; i < machine.SupportVectors.Length; i++)
        {
            writer.Write7BitEncodedInt(machine.SupportVectors[i] - (i > 0 ? machine.SupportVectors[i - 1] : 0));
        }

        Array.ForEach(
            [machine.Bias, machine.Gamma, machine.Sigmoid.Slope, machine.Sigmoid.Offset, machine.ValidationAccuracy, machine.Cost],
            writer.Write);
        writer.Write(machine.DualObjective);
        writer.Write(machine.HitIterationLimit);
    });

    public static BinarySvm[] ReadSvms(BinaryReader reader, int points) => reader.ReadList(() =>
    {
        float[] weights = reader.ReadArray<float>();
        var vectors = new int[weights.Length];
        for (int i = 0, row = 0; i < vectors.Length; i++)
        {
            int gap = reader.Read7BitEncodedInt();
            Require(gap >= 0 && gap < points - row, "a machine's vectors are out of range");
            vectors[i] = row += gap;
        }

        var machine = new BinarySvm(vectors, weights, reader.ReadSingle(), reader.ReadSingle())
        {
            Sigmoid = new PlattSigmoid(reader.ReadSingle(), reader.ReadSingle()),
            ValidationAccuracy = reader.ReadSingle(),
            Cost = reader.ReadSingle(),
            DualObjective = reader.ReadDouble(),
            HitIterationLimit = reader.ReadBoolean(),
        };
        Require(machine.IsInRange, "a machine is out of range");
        return machine;
    });
}
