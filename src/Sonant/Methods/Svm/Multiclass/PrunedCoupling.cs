using System.Runtime.CompilerServices;

namespace Sonant.Svm;

/// <summary>
/// Approximates the posteriors of <see cref="PairwiseCoupling"/> for one vector while evaluating few of the SVMs (Bolaños 2008,
/// section 7.2.2). The likeliest class so far, the leader, is compared with each of the others. A class is pruned once its
/// partial posterior is λ times below the best. Not thread-safe.
/// </summary>
/// <param name="classCount">The number of classes.</param>
/// <param name="isPairKept">Whether each pair's SVM enters the sums.</param>
/// <param name="threshold">The pruning ratio λ.</param>
/// <param name="logOddsAgainst">Evaluates a pair's SVM on the current vector, as the log-odds against its positive class.</param>
internal sealed class PrunedCoupling(int classCount, bool[] isPairKept, float threshold, Func<int, float> logOddsAgainst)
{
    private const int NoClass = -1;

    // By class. An odds sum is 1 plus the odds against the class so far, which is the inverse of its partial posterior.
    private readonly float[] oddsSums = new float[classCount];
    private readonly bool[] isPruned = new bool[classCount];
    private readonly bool[] isFullyCompared = new bool[classCount];

    // By pair.
    private readonly bool[] isEvaluated = new bool[isPairKept.Length];
    private readonly float[] oddsAgainstPositive = new float[isPairKept.Length];

    /// <summary>The best class of the previous vector, which is tried first on the next.</summary>
    public int Leader { get; set; }

    public bool IsPruned(int classIndex) => isPruned[classIndex];

    /// <summary>Returns 1 / posterior of each class for the current vector. The span is valid until the next call.</summary>
    /// <param name="isActive">Whether each class competes. The others count as pruned from the start.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<float> InversePosteriors(ReadOnlySpan<bool> isActive)
    {
        Array.Fill(oddsSums, 1);
        Array.Clear(isFullyCompared);
        Array.Clear(isEvaluated);
        for (int i = 0; i < classCount; i++)
        {
            isPruned[i] = !isActive[i];
        }

        int firstLeader = isActive[Leader] ? Leader : isActive.IndexOf(true);
        for (int leader = firstLeader; leader != NoClass; leader = PruneAndPickLeader())
        {
            isFullyCompared[leader] = CompareWithOthers(leader);
        }

        CoupleSurvivors();
        return oddsSums;
    }

    // Evaluates the leader's remaining SVMs. Stops early and returns false if a class beats the leader and overtakes it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CompareWithOthers(int leader)
    {
        for (int other = 0; other < classCount; other++)
        {
            if (other == leader || isPruned[other])
            {
                continue;
            }

            int positive = Math.Min(leader, other);
            int negative = Math.Max(leader, other);
            int pair = OneVsOnePairs.IndexOf(positive, negative);
            if (!isPairKept[pair] || isEvaluated[pair])
            {
                continue;
            }

            float odds = PairwiseCoupling.ClampedOdds(logOddsAgainst(pair));
            oddsAgainstPositive[pair] = odds;
            isEvaluated[pair] = true;
            AddOdds(positive, negative, odds);

            int winner = odds > 1 ? negative : positive;
            if (winner == other && oddsSums[other] < oddsSums[leader] && !isFullyCompared[other])
            {
                return false;
            }
        }

        return true;
    }

    // Returns the likeliest surviving class that is not yet fully compared, or NoClass.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PruneAndPickLeader()
    {
        // A partial odds sum can still grow, so only a fully compared class may set the pruning limit.
        float bestSum = float.PositiveInfinity;
        for (int i = 0; i < classCount; i++)
        {
            if (isFullyCompared[i] && oddsSums[i] < bestSum)
            {
                bestSum = oddsSums[i];
                Leader = i;
            }
        }

        int next = NoClass;
        for (int i = 0; i < classCount; i++)
        {
            isPruned[i] |= oddsSums[i] > threshold * bestSum;
            if (!isPruned[i] && !isFullyCompared[i] && (next == NoClass || oddsSums[i] < oddsSums[next]))
            {
                next = i;
            }
        }

        return next;
    }

    // The surviving classes, whose pairs have all been evaluated, are coupled again among themselves alone (eq. 7.5). Every
    // pruned class gets a posterior λ times below the best (eq. 7.4).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CoupleSurvivors()
    {
        float prunedSum = oddsSums[Leader] * threshold;
        for (int negative = 0; negative < classCount; negative++)
        {
            if (isPruned[negative])
            {
                oddsSums[negative] = prunedSum;
                continue;
            }

            oddsSums[negative] = 1;
            int firstPair = OneVsOnePairs.IndexOf(0, negative);
            for (int positive = 0; positive < negative; positive++)
            {
                if (!isPruned[positive] && isPairKept[firstPair + positive])
                {
                    AddOdds(positive, negative, oddsAgainstPositive[firstPair + positive]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddOdds(int positive, int negative, float odds)
    {
        oddsSums[positive] += odds;
        oddsSums[negative] += 1 / odds;
    }
}
