using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Joins pairwise probabilities into posteriors (Bolaños 2008, eq. 2.23). Since 1 / p − 1 is the odds against a class, its
/// posterior is 1 / (1 + the sum of those odds), over whichever machines are kept (eq. 5.1). Not thread-safe.
/// </summary>
/// <param name="machines">Those of the pairs, and perhaps more.</param>
/// <param name="classes">Their number.</param>
/// <param name="keeps">For each pair, whether it counts.</param>
internal sealed class Coupling(Machine[] machines, int classes, bool[] keeps)
{
    /// <summary>Log-odds are cut off here, which keeps their sums finite.</summary>
    public const float MostLogOdds = 40;

    private readonly Sigmoid[] sigmoids = Array.ConvertAll(machines, machine => machine.Sigmoid);
    private readonly Panel odds = new(classes), sums = new(classes);

    private static int RowLength => Panel.Width / Vector<float>.Count;

    public static float Odds(float logOdds) => MathF.Exp(Math.Clamp(logOdds, -MostLogOdds, MostLogOdds));

    /// <summary>
    /// Fills rows with the log-odds against the positive class, of the machines from <paramref name="first"/> on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Against(Panel decisions, int first, Span<float> logOdds)
    {
        Span<Vector<float>> source = Lanes.Of(decisions.Values[(first * Panel.Width)..]), target = Lanes.Of(logOdds);
        for (int row = 0, at = 0; at < target.Length; row++)
        {
            Vector<float> slope = new(sigmoids[first + row].Slope), offset = new(sigmoids[first + row].Offset);
            for (int end = at + RowLength; at < end; at++)
            {
                target[at] = (source[at] * slope) + offset;
            }
        }
    }

    /// <summary>One over the posterior: a row for each class, and a column for each one of the decisions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Panel Reciprocals(Panel decisions)
    {
        sums.Values.Fill(1);
        Span<Vector<float>> totals = Lanes.Of(sums.Values), terms = Lanes.Of(odds.Values);
        for (int negative = 1; negative < classes; negative++)
        {
            int first = Pairs.IndexOf(0, negative);
            Span<float> rows = odds.RowRange(0, negative);
            Against(decisions, first, rows);
            LogDomain.Exp(rows, 1, MostLogOdds, rows);
            for (int positive = 0; positive < negative; positive++)
            {
                for (int i = 0; i < RowLength && keeps[first + positive]; i++)
                {
                    totals[(positive * RowLength) + i] += terms[(positive * RowLength) + i];
                    totals[(negative * RowLength) + i] += Vector<float>.One / terms[(positive * RowLength) + i];
                }
            }
        }

        return sums;
    }
}
