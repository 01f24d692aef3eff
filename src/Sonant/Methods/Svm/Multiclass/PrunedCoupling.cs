using System.Runtime.CompilerServices;

namespace Sonant.Svm;

/// <summary>
/// The posteriors of <see cref="PairwiseCoupling"/> from a few of the machines (Bolaños 2008, section 7.2.2). The likeliest class so far
/// meets each of the others, and a class drops out once its partial posterior is λ times below the best. Not thread-safe.
/// </summary>
/// <param name="classCount">Their number.</param>
/// <param name="isPairKept">For each pair, whether its machine counts.</param>
/// <param name="threshold">λ.</param>
/// <param name="logOddsAgainst">Evaluates a pair's machine on the current vector, as the log-odds against its positive class.</param>
internal sealed class PrunedCoupling(int classCount, bool[] isPairKept, float threshold, Func<int, float> logOddsAgainst)
{
    private readonly float[] oddsSums = new float[classCount];
    private readonly bool[] isPruned = new bool[classCount], isFullyCompared = new bool[classCount], isEvaluated = new bool[isPairKept.Length];
    private readonly float[] odds = new float[isPairKept.Length];

    /// <summary>The class that is tried first: the winner of the vector before.</summary>
    public int Leader { get; set; }

    public bool IsPruned(int @class) => isPruned[@class];

    /// <summary>One over each class's posterior, for the current vector. It is good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<float> InversePosteriors()
    {
        Array.Fill(oddsSums, 1);
        Array.Clear(isPruned);
        Array.Clear(isFullyCompared);
        Array.Clear(isEvaluated);
        for (int leader = Leader; leader >= 0; leader = PruneAndPickLeader())
        {
            isFullyCompared[leader] = CompareWithOthers(leader);
        }

        CoupleSurvivors();
        return oddsSums;
    }

    // The survivors have all met, and are judged by those meetings alone (eq. 7.5). The others share a floor (eq. 7.4).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CoupleSurvivors()
    {
        float floor = oddsSums[Leader] * threshold;
        for (int negative = 0; negative < classCount; negative++)
        {
            oddsSums[negative] = isPruned[negative] ? floor : 1;
            for (int positive = 0; positive < negative && !isPruned[negative]; positive++)
            {
                if (!isPruned[positive] && OneVsOnePairs.IndexOf(positive, negative) is var pair && isPairKept[pair])
                {
                    (oddsSums[positive], oddsSums[negative]) = (oddsSums[positive] + odds[pair], oddsSums[negative] + (1 / odds[pair]));
                }
            }
        }
    }

    // False if it stopped at a class that beat it and is now ahead.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CompareWithOthers(int leader)
    {
        for (int other = 0; other < classCount; other++)
        {
            (int positive, int negative) = (Math.Min(leader, other), Math.Max(leader, other));
            if (other != leader && !isPruned[other] && OneVsOnePairs.IndexOf(positive, negative) is var pair
                && isPairKept[pair] && !isEvaluated[pair])
            {
                float odd = odds[pair] = PairwiseCoupling.ClampedOdds(logOddsAgainst(pair));
                (oddsSums[positive], oddsSums[negative], isEvaluated[pair]) = (oddsSums[positive] + odd, oddsSums[negative] + (1 / odd), true);
                if ((odd > 1) == (leader == positive) && oddsSums[other] < oddsSums[leader] && !isFullyCompared[other])
                {
                    return false;
                }
            }
        }

        return true;
    }

    // A partial sum can only grow, so classes are judged against the best that has met all the others.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PruneAndPickLeader()
    {
        (float best, int next) = (float.PositiveInfinity, -1);
        for (int i = 0; i < classCount; i++)
        {
            (best, Leader) = isFullyCompared[i] && oddsSums[i] < best ? (oddsSums[i], i) : (best, Leader);
        }

        for (int i = 0; i < classCount; i++)
        {
            isPruned[i] |= oddsSums[i] > threshold * best;
            next = !isPruned[i] && !isFullyCompared[i] && (next < 0 || oddsSums[i] < oddsSums[next]) ? i : next;
        }

        return next;
    }
}
