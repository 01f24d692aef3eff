namespace Sonant.Numerics;

/// <summary>Samples that need no seed.</summary>
internal static class EvenSpacing
{
    /// <summary>
    /// All of the items if they weigh no more than <paramref name="maxWeight"/>; else about that much, spread over them.
    /// </summary>
    public static T[] Subsample<T>(IReadOnlyCollection<T> items, Func<T, int> weightOf, int maxWeight)
    {
        (double share, double owed) = (maxWeight / items.Sum(item => (double)weightOf(item)), 0);
        List<T> taken = [];
        foreach (T item in items)
        {
            owed += share * weightOf(item);
            if (share >= 1 || owed > 0)
            {
                taken.Add(item);
                owed -= weightOf(item);
            }
        }

        return [.. taken];
    }
}
