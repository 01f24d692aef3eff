using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Combines the probabilities of one-versus-one SVMs into class posteriors (Bolaños 2008, eq. 2.23). Not thread-safe.
/// </summary>
/// <remarks>
/// For a pairwise probability p, 1 / p − 1 is the odds against the class. The equation therefore says that a class's posterior is
/// 1 / (1 + the sum of the odds against it). In that form it also holds when some pairs are left out (eq. 5.1). The posteriors
/// are not normalised.
/// </remarks>
/// <param name="svms">The SVMs of the <see cref="OneVsOnePairs"/>, which others may follow.</param>
/// <param name="classCount">The number of classes.</param>
/// <param name="isPairKept">Whether each pair's SVM enters the sums.</param>
internal sealed class PairwiseCoupling(BinarySvm[] svms, int classCount, bool[] isPairKept)
{
    /// <summary>Natural log-odds are clamped to this magnitude, which keeps sums of odds finite.</summary>
    public const float MaxLogOdds = 40;

    private readonly PlattSigmoid[] sigmoids = Array.ConvertAll(svms, svm => svm.Sigmoid);
    private readonly Panel pairOdds = new(classCount);
    private readonly Panel oddsSums = new(classCount);

    private static int VectorsPerRow => Panel.Width / Vector<float>.Count;

    public static float ClampedOdds(float logOdds) => MathF.Exp(Math.Clamp(logOdds, -MaxLogOdds, MaxLogOdds));

    /// <summary>
    /// Applies the sigmoids of the SVMs from <paramref name="firstSvm"/> on to their decision values. Each fills one panel row of
    /// <paramref name="logOdds"/> with the log-odds against its positive class, until that span is full.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ComputeLogOddsAgainst(Panel decisions, int firstSvm, Span<float> logOdds)
    {
        Span<Vector<float>> source = Simd.AsVectors(decisions.Values[(firstSvm * Panel.Width)..]);
        Span<Vector<float>> target = Simd.AsVectors(logOdds);
        int svm = firstSvm;
        for (int rowStart = 0; rowStart < target.Length; rowStart += VectorsPerRow)
        {
            var slope = new Vector<float>(sigmoids[svm].Slope);
            var offset = new Vector<float>(sigmoids[svm].Offset);
            for (int i = rowStart; i < rowStart + VectorsPerRow; i++)
            {
                target[i] = (source[i] * slope) + offset;
            }

            svm++;
        }
    }

    /// <summary>
    /// Returns 1 / posterior, with a row for each class and the columns of the decisions. The panel is valid until the next call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Panel InversePosteriors(Panel decisions)
    {
        oddsSums.Values.Fill(1);
        Span<Vector<float>> sums = Simd.AsVectors(oddsSums.Values);
        Span<Vector<float>> odds = Simd.AsVectors(pairOdds.Values);
        for (int negative = 1; negative < classCount; negative++)
        {
            // The pairs with one negative class are consecutive. Row i gets the odds against the positive class i.
            int firstPair = OneVsOnePairs.IndexOf(0, negative);
            Span<float> rows = pairOdds.RowRange(0, negative);
            ComputeLogOddsAgainst(decisions, firstPair, rows);
            LogDomain.Exp(rows, 1, MaxLogOdds, rows);
            for (int positive = 0; positive < negative; positive++)
            {
                if (!isPairKept[firstPair + positive])
                {
                    continue;
                }

                for (int i = 0; i < VectorsPerRow; i++)
                {
                    Vector<float> oddsAgainstPositive = odds[(positive * VectorsPerRow) + i];
                    sums[(positive * VectorsPerRow) + i] += oddsAgainstPositive;
                    sums[(negative * VectorsPerRow) + i] += Vector<float>.One / oddsAgainstPositive;
                }
            }
        }

        return oddsSums;
    }
}
