using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Numerics;

namespace Sonant.Aligning;

/// <summary>
/// The mean time of each boundary over all paths near the best one that visit the same states. Where two times fit nearly alike,
/// the best path jumps between them at the slightest change of the audio, and the mean does not.
/// </summary>
internal static class MeanBoundaries
{
    /// <summary>The frames by which a boundary may differ from the best path's.</summary>
    public const int Reach = 16;

    /// <summary>The weight of the acoustic scores, which overstate their evidence.</summary>
    public const float Scale = 0.1f;

    private const int Places = (2 * Reach) + 1;

    /// <summary>The start of each phone and the end of the last, in frames. Every state must have a frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Of(Alignment alignment, HmmSet hmms, MatrixView features, FrameScores scores)
    {
        TimedState[] visits = [.. alignment.Visits(hmms.Tree)];
        (Matrix atStart, Matrix atEnd) = RunningSums(visits, hmms, features, scores);

        // Row k is the start of visit k, and column i is that boundary moved by i - Reach frames.
        var forward = new Matrix(visits.Length + 1, Places);
        forward[0].Fill(LogDomain.Zero);
        forward[0, Reach] = 0;
        for (int k = 0; k < visits.Length; k++)
        {
            (int length, int from, float sum) = (visits[k].End - visits[k].Start, 0, LogDomain.Zero);
            for (int to = 0; to < Places; to++)
            {
                for (; from < Math.Min(Places, to + length); from++)
                {
                    sum = LogDomain.Add(sum, forward[k, from] - atStart[k, from]);
                }

                forward[k + 1, to] = sum + atEnd[k, to];
            }

            TensorPrimitives.Subtract(forward[k + 1], forward[k + 1, Reach], forward[k + 1]);
        }

        var times = new double[alignment.Phones.Length + 1];
        Span<float> later = stackalloc float[Places], backward = stackalloc float[Places];
        later.Fill(LogDomain.Zero);
        (later[Reach], times[^1]) = (0, features.Rows);
        for (int k = visits.Length - 1; k > 0; k--)
        {
            (int length, int to, float sum) = (visits[k].End - visits[k].Start, Places - 1, LogDomain.Zero);
            for (int from = Places - 1; from >= 0; from--)
            {
                for (; to > Math.Max(-1, from - length); to--)
                {
                    sum = LogDomain.Add(sum, later[to] + atEnd[k, to]);
                }

                backward[from] = sum - atStart[k, from];
            }

            TensorPrimitives.Subtract(backward, backward[Reach], later);
            if (k % alignment.StatesPerPhone == 0)
            {
                times[k / alignment.StatesPerPhone] = visits[k].Start - Reach + MeanPlace(forward[k], later);
            }
        }

        return times;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MeanPlace(ReadOnlySpan<float> forward, ReadOnlySpan<float> backward)
    {
        (float best, double total, double sum) = (0, 0, 0);
        for (int place = 0; place < Places; place++)
        {
            best = Math.Max(best, forward[place] + backward[place]);
        }

        for (int place = 0; place < Places; place++)
        {
            float weight = MathF.Exp(forward[place] + backward[place] - best);
            (total, sum) = (total + weight, sum + (weight * place));
        }

        return sum / total;
    }

    // Each visit's scores, summed from Reach frames before it up to each place of its start and of its end.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Matrix AtStart, Matrix AtEnd) RunningSums(
        TimedState[] visits, HmmSet hmms, MatrixView features, FrameScores scores)
    {
        (Matrix atStart, Matrix atEnd) = (new(visits.Length, Places), new(visits.Length, Places));
        var sums = new float[visits.Length];
        for (int block = 0, first = 0, end = 0, count; block < features.Rows; block += count)
        {
            count = scores.Load(features, block);
            while (visits[first].End + Reach <= block)
            {
                first++;
            }

            for (end = first; end < visits.Length && visits[end].Start - Reach < block + count; end++)
            {
                scores.Request(visits[end].State);
            }

            for (int k = first; k < end; k++)
            {
                (int state, int earliestStart, int earliestEnd) =
                    (visits[k].State, visits[k].Start - Reach, visits[k].End - Reach);
                ReadOnlySpan<float> row = scores.RowOf(state);
                for (int frame = Math.Max(block, earliestStart); frame < Math.Min(block + count, visits[k].End + Reach); frame++)
                {
                    sums[k] += Scale * (row[frame - block] + hmms.LogLoop[state]);
                    if (frame + 1 - earliestStart < Places)
                    {
                        atStart[k, frame + 1 - earliestStart] = sums[k];
                    }

                    if (frame + 1 >= earliestEnd)
                    {
                        atEnd[k, frame + 1 - earliestEnd] = sums[k];
                    }
                }
            }
        }

        return (atStart, atEnd);
    }
}
