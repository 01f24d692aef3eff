using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;
using static Sonant.IO.BinaryFields;

namespace Sonant.Svm;

/// <summary>
/// Writes, reads and describes a <see cref="SupportVectorStore"/>, for every model and classifier that has SVMs.
/// </summary>
internal static class SupportVectorSection
{
    public static void Write(BinaryWriter writer, SupportVectorStore store)
    {
        KernelPoints points = store.Points;
        writer.Write(points.IsLinear);

        // The points' rows are padded in memory, and are stored without that.
        var vectors = new Matrix(points.Count, points.Dimension);
        for (int row = 0; row < points.Count; row++)
        {
            points.Vectors[row].CopyTo(vectors[row]);
        }

        writer.WriteArray<float>(vectors.Values);
        WriteSvms(writer, store.Svms);
    }

    public static SupportVectorStore Read(BinaryReader reader, int dimension)
    {
        bool isLinear = reader.ReadBoolean();
        float[] values = reader.ReadArray<float>();
        Require(
            values.Length % dimension == 0 && RangeCheck.AreWithin(values, SupportVectorStore.MaxMagnitude),
            "the support vectors are out of range");
        var points = new KernelPoints(new MatrixView(values, values.Length / dimension, dimension, dimension), isLinear);
        return new SupportVectorStore(points, ReadSvms(reader, points.Count));
    }

    /// <summary>Writes SVMs without their points, which they name by index.</summary>
    public static void WriteSvms(BinaryWriter writer, BinarySvm[] svms) => writer.WriteList(svms, svm => WriteSvm(writer, svm));

    public static BinarySvm[] ReadSvms(BinaryReader reader, int pointCount) => reader.ReadList(() => ReadSvm(reader, pointCount));

    /// <summary>The SVMs' lines of <c>sonant info</c>, as names and values.</summary>
    public static IEnumerable<KeyValuePair<string, string>> Describe(SupportVectorStore store)
    {
        BinarySvm[] svms = store.Svms;
        string RangeOf(Func<BinarySvm, float> valueOf)
        {
            float min = svms.Min(valueOf);
            float max = svms.Max(valueOf);
            return min < max ? Invariant($"{min:G4} to {max:G4}") : Invariant($"{min:G4}");
        }

        yield return new("machines", Invariant($"{svms.Length}"));
        yield return new("kernel", store.Points.IsLinear ? "linear" : $"rbf, gamma {RangeOf(svm => svm.Gamma)}");
        yield return new("cost", RangeOf(svm => svm.Cost));
        if (!store.Points.IsLinear)
        {
            yield return new("support vectors", Invariant($"{store.Points.Count}, used {store.TotalSupportVectors} times"));
        }

        float accuracy = svms.Average(svm => svm.ValidationAccuracy);
        yield return new("objective", Invariant($"{svms.Sum(svm => svm.DualObjective):G8}"));
        yield return new("validated accuracy", Invariant($"{100 * accuracy:0.00}% on average"));
    }

    // The indices of the support vectors ascend, and are stored as differences, which mostly take one byte.
    private static void WriteSvm(BinaryWriter writer, BinarySvm svm)
    {
        writer.WriteArray<float>(svm.Coefficients);
        int previous = 0;
        foreach (int index in svm.SupportVectors)
        {
            writer.Write7BitEncodedInt(index - previous);
            previous = index;
        }

        writer.Write(svm.Bias);
        writer.Write(svm.Gamma);
        writer.Write(svm.Sigmoid.Slope);
        writer.Write(svm.Sigmoid.Offset);
        writer.Write(svm.ValidationAccuracy);
        writer.Write(svm.Cost);
        writer.Write(svm.DualObjective);
        writer.Write(svm.HitIterationLimit);
    }

    private static BinarySvm ReadSvm(BinaryReader reader, int pointCount)
    {
        float[] coefficients = reader.ReadArray<float>();
        var supportVectors = new int[coefficients.Length];
        int index = 0;
        for (int i = 0; i < supportVectors.Length; i++)
        {
            int difference = reader.Read7BitEncodedInt();
            Require(difference >= 0 && difference < pointCount - index, "a machine's vectors are out of range");
            index += difference;
            supportVectors[i] = index;
        }

        var svm = new BinarySvm(supportVectors, coefficients, Bias: reader.ReadSingle(), Gamma: reader.ReadSingle())
        {
            Sigmoid = new PlattSigmoid(reader.ReadSingle(), reader.ReadSingle()),
            ValidationAccuracy = reader.ReadSingle(),
            Cost = reader.ReadSingle(),
            DualObjective = reader.ReadDouble(),
            HitIterationLimit = reader.ReadBoolean(),
        };
        Require(svm.IsInRange, "a machine is out of range");
        return svm;
    }
}
