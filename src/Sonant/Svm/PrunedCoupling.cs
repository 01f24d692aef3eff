using System.Runtime.CompilerServices;

namespace Sonant.Svm;

/// <summary>
/// The posteriors of <see cref="Coupling"/> from a few of the machines (Bolaños 2008, section 7.2.2). The likeliest class so far
/// meets each of the others, and a class drops out once its partial posterior is λ times below the best. Not thread-safe.
/// </summary>
/// <param name="classes">Their number.</param>
/// <param name="keeps">For each pair, whether its machine counts.</param>
/// <param name="threshold">λ.</param>
/// <param name="against">Evaluates a pair's machine on the current vector, as the log-odds against its positive class.</param>
internal sealed class PrunedCoupling(int classes, bool[] keeps, float threshold, Func<int, float> against)
{
    private readonly float[] sums = new float[classes];
    private readonly bool[] isPruned = new bool[classes], hasMetAll = new bool[classes], isEvaluated = new bool[keeps.Length];
    private readonly float[] odds = new float[keeps.Length];

    /// <summary>The class that is tried first: the winner of the vector before.</summary>
    public int Leader { get; set; }

    public bool IsPruned(int @class) => isPruned[@class];

    /// <summary>One over each class's posterior, for the current vector. It is good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<float> Reciprocals()
    {
        Array.Fill(sums, 1);
        Array.Clear(isPruned);
        Array.Clear(hasMetAll);
        Array.Clear(isEvaluated);
        for (int leader = Leader; leader >= 0; leader = NextLeader())
        {
            hasMetAll[leader] = MeetOthers(leader);
        }

        Conclude();
        return sums;
    }

    // The survivors have all met, and are judged by those meetings alone (eq. 7.5). The others share a floor (eq. 7.4).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Conclude()
    {
        float floor = sums[Leader] * threshold;
        for (int negative = 0; negative < classes; negative++)
        {
            sums[negative] = isPruned[negative] ? floor : 1;
            for (int positive = 0; positive < negative && !isPruned[negative]; positive++)
            {
                if (!isPruned[positive] && Pairs.IndexOf(positive, negative) is var pair && keeps[pair])
                {
                    (sums[positive], sums[negative]) = (sums[positive] + odds[pair], sums[negative] + (1 / odds[pair]));
                }
            }
        }
    }

    // False if it stopped at a class that beat it and is now ahead.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MeetOthers(int leader)
    {
        for (int other = 0; other < classes; other++)
        {
            (int positive, int negative) = (Math.Min(leader, other), Math.Max(leader, other));
            if (other != leader && !isPruned[other] && Pairs.IndexOf(positive, negative) is var pair
                && keeps[pair] && !isEvaluated[pair])
            {
                float odd = odds[pair] = Coupling.Odds(against(pair));
                (sums[positive], sums[negative], isEvaluated[pair]) = (sums[positive] + odd, sums[negative] + (1 / odd), true);
                if ((odd > 1) == (leader == positive) && sums[other] < sums[leader] && !hasMetAll[other])
                {
                    return false;
                }
            }
        }

        return true;
    }

    // A partial sum can only grow, so classes are judged against the best that has met all the others.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int NextLeader()
    {
        (float best, int next) = (float.PositiveInfinity, -1);
        for (int i = 0; i < classes; i++)
        {
            (best, Leader) = hasMetAll[i] && sums[i] < best ? (sums[i], i) : (best, Leader);
        }

        for (int i = 0; i < classes; i++)
        {
            isPruned[i] |= sums[i] > threshold * best;
            next = !isPruned[i] && !hasMetAll[i] && (next < 0 || sums[i] < sums[next]) ? i : next;
        }

        return next;
    }
}
