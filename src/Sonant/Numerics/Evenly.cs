namespace Sonant.Numerics;

/// <summary>Samples that need no seed.</summary>
internal static class Evenly
{
    /// <summary>
    /// All of the items if they weigh no more than <paramref name="most"/>; else about that much, spread over them.
    /// </summary>
    public static T[] Sample<T>(IReadOnlyCollection<T> items, Func<T, int> weight, int most)
    {
        (double share, double owed) = (most / items.Sum(item => (double)weight(item)), 0);
        List<T> taken = [];
        foreach (T item in items)
        {
            owed += share * weight(item);
            if (share >= 1 || owed > 0)
            {
                taken.Add(item);
                owed -= weight(item);
            }
        }

        return [.. taken];
    }
}
