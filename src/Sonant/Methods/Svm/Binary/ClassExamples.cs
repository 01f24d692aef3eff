namespace Sonant.Svm;

/// <summary>The points of one class, in the order in which they were recorded.</summary>
/// <param name="Rows">Of the <see cref="KernelPoints"/>.</param>
/// <param name="Segments">For each, a number that it shares with its neighbours from the same stretch of speech.</param>
internal sealed record ClassExamples(int[] Rows, int[] Segments)
{
    public const int FoldCount = 5;

    public int Count => Rows.Length;

    /// <summary>A sample for each class. A segment is a run of rows with the same label.</summary>
    public static ClassExamples[] ByClass(int[] labels, int classCount)
    {
        var runs = new int[labels.Length];
        for (int row = 1; row < labels.Length; row++)
        {
            runs[row] = runs[row - 1] + (labels[row] == labels[row - 1] ? 0 : 1);
        }

        var all = new ClassExamples([.. Enumerable.Range(0, labels.Length)], runs);
        ILookup<int, int> members = all.Rows.ToLookup(row => labels[row]);
        return [.. Enumerable.Range(0, classCount).Select(label => all.Subset([.. members[label]]))];
    }

    /// <summary>Several classes as one.</summary>
    public static ClassExamples Union(IEnumerable<ClassExamples> samples)
    {
        ClassExamples[] parts = [.. samples];
        var union = new ClassExamples([.. parts.SelectMany(each => each.Rows)], [.. parts.SelectMany(each => each.Segments)]);
        Array.Sort(union.Rows, union.Segments);
        return union;
    }

    /// <summary>At most <paramref name="maxCount"/> of the numbers below <paramref name="count"/>, evenly spaced.</summary>
    public static int[] EvenlySpacedIndices(int count, int maxCount) =>
        [.. Enumerable.Range(0, Math.Min(count, maxCount)).Select(i => (int)((i + 0.5) * count / Math.Min(count, maxCount)))];

    public ClassExamples Subsample(int maxCount) => maxCount >= Count ? this : Subset(EvenlySpacedIndices(Count, maxCount));

    public ClassExamples Where(Func<int, bool> keepsRow) => Subset([.. Enumerable.Range(0, Count).Where(i => keepsRow(Rows[i]))]);

    /// <summary>
    /// Each point's fold. Folds are consecutive parts, so that they share few speakers, and are cut between segments, whose
    /// frames are too alike to test each other. Only a segment that is longer than a fold is divided.
    /// </summary>
    public int[] AssignFolds()
    {
        var folds = new int[Count];
        for (int start = 0, end; start < Count; start = end)
        {
            end = Segments.AsSpan(start).IndexOfAnyExcept(Segments[start]) is >= 0 and var length ? start + length : Count;
            for (int i = start; i < end; i++)
            {
                folds[i] = (int)((long)(end - start > Count / FoldCount ? i : start) * FoldCount / Count);
            }
        }

        return folds;
    }

    private ClassExamples Subset(int[] indices) => new(Array.ConvertAll(indices, i => Rows[i]), Array.ConvertAll(indices, i => Segments[i]));
}
