using System.Numerics.Tensors;

namespace Sonant.Numerics;

/// <summary>What can be done with any <see cref="IStatistics"/>.</summary>
internal static class Statistics
{
    public static void Merge(this IStatistics total, IStatistics part) =>
        TensorPrimitives.Add(total.Totals, part.Totals, total.Totals);

    public static void Write(this IStatistics statistics, BinaryWriter writer)
    {
        writer.Write(statistics.Totals.Length);
        foreach (double total in statistics.Totals)
        {
            writer.Write(total);
        }
    }

    /// <summary>Adds statistics of the same shape that <see cref="Write"/> stored.</summary>
    public static void Merge(this IStatistics total, BinaryReader reader)
    {
        if (reader.ReadInt32() != total.Totals.Length)
        {
            throw new InvalidDataException("The statistics belong to a model of another shape.");
        }

        foreach (ref double sum in total.Totals)
        {
            sum += reader.ReadDouble();
        }
    }
}
