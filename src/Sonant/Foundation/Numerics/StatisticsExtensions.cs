using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>What can be done with any <see cref="IStatistics"/>.</summary>
internal static class StatisticsExtensions
{
    public static void Merge(this IStatistics total, IStatistics part) =>
        TensorPrimitives.Add(total.Totals, part.Totals, total.Totals);

    /// <summary>
    /// Adds a part's sums, each rounded to a multiple of 2⁻¹⁶, and clears them. Such numbers add without error up to 2³⁷, so
    /// parts can be taken in any order and grouping with the same result.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRoundedAndClear(Span<double> sums, Span<double> terms)
    {
        const double Rounder = 1.5 * (1L << 36);
        Span<Vector<double>> wideSums = MemoryMarshal.Cast<double, Vector<double>>(sums);
        Span<Vector<double>> wideTerms = MemoryMarshal.Cast<double, Vector<double>>(terms);
        for (int i = 0; i < wideSums.Length; i++)
        {
            wideSums[i] += wideTerms[i] + new Vector<double>(Rounder) - new Vector<double>(Rounder);
            wideTerms[i] = default;
        }

        for (int i = wideSums.Length * Vector<double>.Count; i < sums.Length; i++)
        {
            sums[i] += terms[i] + Rounder - Rounder;
            terms[i] = 0;
        }
    }

    public static void Write(this IStatistics statistics, BinaryWriter writer)
    {
        writer.Write(statistics.Totals.Length);
        writer.Write(MemoryMarshal.AsBytes(statistics.Totals));
    }

    /// <summary>Adds statistics of the same shape that <see cref="Write"/> stored.</summary>
    public static void Merge(this IStatistics total, BinaryReader reader)
    {
        if (reader.ReadInt32() != total.Totals.Length)
        {
            throw new InvalidDataException("The statistics belong to a model of another shape.");
        }

        Span<double> buffer = stackalloc double[1024];
        for (Span<double> rest = total.Totals; !rest.IsEmpty; rest = rest[buffer.Length..])
        {
            buffer = buffer[..Math.Min(buffer.Length, rest.Length)];
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(buffer));
            TensorPrimitives.Add(rest[..buffer.Length], buffer, rest);
        }
    }
}
