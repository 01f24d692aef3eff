using Sonant.IO;
using Sonant.Numerics;
using Sonant.Svm;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores a <see cref="SupportStore"/>.</summary>
internal static class SupportSection
{
    public static void Write(BinaryWriter writer, SupportStore store)
    {
        Points points = store.Points;
        writer.Write(points.IsLinear);
        var vectors = new Matrix(points.Count, points.Dimension);
        for (int row = 0; row < points.Count; row++)
        {
            points.Vectors[row].CopyTo(vectors[row]);
        }

        writer.WriteArray<float>(vectors.Values);
        WriteMachines(writer, store.Machines);
    }

    public static SupportStore Read(BinaryReader reader, int dimension)
    {
        (bool isLinear, float[] values) = (reader.ReadBoolean(), reader.ReadArray<float>());
        Require(
            values.Length % dimension == 0 && Bounds.AreWithin(values, SupportStore.Largest),
            "the support vectors are out of range");
        var points = new Points(new MatrixView(values, values.Length / dimension, dimension, dimension), isLinear);
        return new SupportStore(points, ReadMachines(reader, points.Count));
    }

    // The gaps between a machine's vectors mostly take one byte.
    public static void WriteMachines(BinaryWriter writer, Machine[] machines) => writer.WriteList(machines, machine =>
    {
        writer.WriteArray<float>(machine.Weights);
        for (int i = 0; i < machine.Vectors.Length; i++)
        {
            writer.Write7BitEncodedInt(machine.Vectors[i] - (i > 0 ? machine.Vectors[i - 1] : 0));
        }

        Array.ForEach(
            [machine.Bias, machine.Gamma, machine.Sigmoid.Slope, machine.Sigmoid.Offset, machine.Accuracy, machine.Cost],
            writer.Write);
        writer.Write(machine.Objective);
        writer.Write(machine.IsUnfinished);
    });

    public static Machine[] ReadMachines(BinaryReader reader, int points) => reader.ReadList(() =>
    {
        float[] weights = reader.ReadArray<float>();
        var vectors = new int[weights.Length];
        for (int i = 0, row = 0; i < vectors.Length; i++)
        {
            int gap = reader.Read7BitEncodedInt();
            Require(gap >= 0 && gap < points - row, "a machine's vectors are out of range");
            vectors[i] = row += gap;
        }

        var machine = new Machine(vectors, weights, reader.ReadSingle(), reader.ReadSingle())
        {
            Sigmoid = new Sigmoid(reader.ReadSingle(), reader.ReadSingle()),
            Accuracy = reader.ReadSingle(),
            Cost = reader.ReadSingle(),
            Objective = reader.ReadDouble(),
            IsUnfinished = reader.ReadBoolean(),
        };
        Require(machine.IsInRange, "a machine is out of range");
        return machine;
    });
}
