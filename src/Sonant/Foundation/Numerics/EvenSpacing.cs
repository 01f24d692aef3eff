namespace Sonant.Numerics;

/// <summary>Takes an evenly spaced subset of a collection. The choice is deterministic, and so needs no seed.</summary>
internal static class EvenSpacing
{
    /// <summary>
    /// Returns items whose weights (frame counts, for example) add up to about <paramref name="maxWeight"/>, spread evenly over
    /// the collection. All items are returned if their total weight is within that limit.
    /// </summary>
    public static T[] Subsample<T>(IReadOnlyCollection<T> items, Func<T, int> weightOf, int maxWeight)
    {
        double keptFraction = maxWeight / items.Sum(item => (double)weightOf(item));

        // The weight that should have been kept so far, less the weight that has been.
        double deficit = 0;
        List<T> kept = [];
        foreach (T item in items)
        {
            deficit += keptFraction * weightOf(item);
            if (keptFraction >= 1 || deficit > 0)
            {
                kept.Add(item);
                deficit -= weightOf(item);
            }
        }

        return [.. kept];
    }
}
