using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Joins pairwise probabilities into posteriors (Bolaños 2008, eq. 2.23). Since 1 / p − 1 is the odds against a class, its
/// posterior is 1 / (1 + the sum of those odds), over whichever machines are kept (eq. 5.1). Not thread-safe.
/// </summary>
/// <param name="machines">Those of the pairs, and perhaps more.</param>
/// <param name="classCount">Their number.</param>
/// <param name="isPairKept">For each pair, whether it counts.</param>
internal sealed class PairwiseCoupling(BinarySvm[] machines, int classCount, bool[] isPairKept)
{
    /// <summary>Log-odds are cut off here, which keeps their sums finite.</summary>
    public const float MaxLogOdds = 40;

    private readonly PlattSigmoid[] sigmoids = Array.ConvertAll(machines, machine => machine.Sigmoid);
    private readonly Panel odds = new(classCount), sums = new(classCount);

    private static int VectorsPerRow => Panel.Width / Vector<float>.Count;

    public static float ClampedOdds(float logOdds) => MathF.Exp(Math.Clamp(logOdds, -MaxLogOdds, MaxLogOdds));

    /// <summary>
    /// Fills rows with the log-odds against the positive class, of the machines from <paramref name="firstMachine"/> on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ComputeLogOddsAgainst(Panel decisions, int firstMachine, Span<float> logOdds)
    {
        Span<Vector<float>> source = Simd.AsVectors(decisions.Values[(firstMachine * Panel.Width)..]), target = Simd.AsVectors(logOdds);
        for (int row = 0, at = 0; at < target.Length; row++)
        {
            Vector<float> slope = new(sigmoids[firstMachine + row].Slope), offset = new(sigmoids[firstMachine + row].Offset);
            for (int end = at + VectorsPerRow; at < end; at++)
            {
                target[at] = (source[at] * slope) + offset;
            }
        }
    }

    /// <summary>One over the posterior: a row for each class, and a column for each one of the decisions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Panel InversePosteriors(Panel decisions)
    {
        sums.Values.Fill(1);
        Span<Vector<float>> totals = Simd.AsVectors(sums.Values), terms = Simd.AsVectors(odds.Values);
        for (int negative = 1; negative < classCount; negative++)
        {
            int first = OneVsOnePairs.IndexOf(0, negative);
            Span<float> rows = odds.RowRange(0, negative);
            ComputeLogOddsAgainst(decisions, first, rows);
            LogDomain.Exp(rows, 1, MaxLogOdds, rows);
            for (int positive = 0; positive < negative; positive++)
            {
                for (int i = 0; i < VectorsPerRow && isPairKept[first + positive]; i++)
                {
                    totals[(positive * VectorsPerRow) + i] += terms[(positive * VectorsPerRow) + i];
                    totals[(negative * VectorsPerRow) + i] += Vector<float>.One / terms[(positive * VectorsPerRow) + i];
                }
            }
        }

        return sums;
    }
}
