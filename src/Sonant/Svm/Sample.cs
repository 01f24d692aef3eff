namespace Sonant.Svm;

/// <summary>The points of one class, in the order in which they were recorded.</summary>
/// <param name="Rows">Of the <see cref="Points"/>.</param>
/// <param name="Segments">For each, a number that it shares with its neighbours from the same stretch of speech.</param>
internal sealed record Sample(int[] Rows, int[] Segments)
{
    public const int Folds = 5;

    public int Count => Rows.Length;

    /// <summary>A sample for each class. A segment is a run of rows with the same label.</summary>
    public static Sample[] ByClass(int[] labels, int classes)
    {
        var runs = new int[labels.Length];
        for (int row = 1; row < labels.Length; row++)
        {
            runs[row] = runs[row - 1] + (labels[row] == labels[row - 1] ? 0 : 1);
        }

        var all = new Sample([.. Enumerable.Range(0, labels.Length)], runs);
        ILookup<int, int> members = all.Rows.ToLookup(row => labels[row]);
        return [.. Enumerable.Range(0, classes).Select(label => all.At([.. members[label]]))];
    }

    /// <summary>Several classes as one.</summary>
    public static Sample Union(IEnumerable<Sample> samples)
    {
        Sample[] parts = [.. samples];
        var union = new Sample([.. parts.SelectMany(each => each.Rows)], [.. parts.SelectMany(each => each.Segments)]);
        Array.Sort(union.Rows, union.Segments);
        return union;
    }

    /// <summary>At most <paramref name="most"/> of the numbers below <paramref name="count"/>, evenly spaced.</summary>
    public static int[] Spaced(int count, int most) =>
        [.. Enumerable.Range(0, Math.Min(count, most)).Select(i => (int)((i + 0.5) * count / Math.Min(count, most)))];

    public Sample Diluted(int most) => most >= Count ? this : At(Spaced(Count, most));

    public Sample Where(Func<int, bool> keepsRow) => At([.. Enumerable.Range(0, Count).Where(i => keepsRow(Rows[i]))]);

    /// <summary>
    /// Each point's fold. Folds are consecutive parts, so that they share few speakers, and are cut between segments, whose
    /// frames are too alike to test each other. Only a segment that is longer than a fold is divided.
    /// </summary>
    public int[] FoldNumbers()
    {
        var folds = new int[Count];
        for (int start = 0, end; start < Count; start = end)
        {
            end = Segments.AsSpan(start).IndexOfAnyExcept(Segments[start]) is >= 0 and var length ? start + length : Count;
            for (int i = start; i < end; i++)
            {
                folds[i] = (int)((long)(end - start > Count / Folds ? i : start) * Folds / Count);
            }
        }

        return folds;
    }

    private Sample At(int[] places) => new(Array.ConvertAll(places, i => Rows[i]), Array.ConvertAll(places, i => Segments[i]));
}
