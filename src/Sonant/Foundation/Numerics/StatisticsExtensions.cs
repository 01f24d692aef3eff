using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>Merges and stores sufficient statistics of any kind (<see cref="IStatistics"/>).</summary>
internal static class StatisticsExtensions
{
    /// <summary>Adds <paramref name="part"/> to <paramref name="total"/>. The two must have the same shape.</summary>
    public static void Merge(this IStatistics total, IStatistics part) =>
        TensorPrimitives.Add(total.Totals, part.Totals, total.Totals);

    /// <summary>
    /// Rounds each term to a multiple of 2⁻¹⁶, adds it to its sum, and clears it. Such multiples add without rounding error up to
    /// 2³⁷, so partial statistics give the same total in any order and grouping.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRoundedAndClear(Span<double> sums, Span<double> terms)
    {
        // Doubles of this size are 2⁻¹⁶ apart, so adding the bias and subtracting it again does the rounding.
        const double RoundingBias = 1.5 * (1L << 36);
        Span<Vector<double>> sumVectors = MemoryMarshal.Cast<double, Vector<double>>(sums);
        Span<Vector<double>> termVectors = MemoryMarshal.Cast<double, Vector<double>>(terms);
        for (int i = 0; i < sumVectors.Length; i++)
        {
            sumVectors[i] += termVectors[i] + new Vector<double>(RoundingBias) - new Vector<double>(RoundingBias);
            termVectors[i] = default;
        }

        for (int i = sumVectors.Length * Vector<double>.Count; i < sums.Length; i++)
        {
            sums[i] += terms[i] + RoundingBias - RoundingBias;
            terms[i] = 0;
        }
    }

    /// <summary>Writes the number of totals, and then the totals.</summary>
    public static void Write(this IStatistics statistics, BinaryWriter writer)
    {
        writer.Write(statistics.Totals.Length);
        writer.Write(MemoryMarshal.AsBytes(statistics.Totals));
    }

    /// <summary>
    /// Reads statistics that <see cref="Write"/> stored, and adds them to <paramref name="total"/>, which must have the same
    /// shape.
    /// </summary>
    public static void Merge(this IStatistics total, BinaryReader reader)
    {
        if (reader.ReadInt32() != total.Totals.Length)
        {
            throw new InvalidDataException("The statistics belong to a model of another shape.");
        }

        Span<double> buffer = stackalloc double[1024];
        Span<double> remaining = total.Totals;
        while (!remaining.IsEmpty)
        {
            Span<double> stored = buffer[..Math.Min(buffer.Length, remaining.Length)];
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(stored));
            TensorPrimitives.Add(remaining[..stored.Length], stored, remaining);
            remaining = remaining[stored.Length..];
        }
    }
}
