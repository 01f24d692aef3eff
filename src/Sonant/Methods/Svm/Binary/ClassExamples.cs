namespace Sonant.Svm;

/// <summary>The training points of one class, in the order in which they were recorded.</summary>
/// <param name="Rows">The points' indices in the <see cref="KernelPoints"/>.</param>
/// <param name="Segments">Each point's segment number, which it shares with the adjacent frames of the same phone.</param>
internal sealed record ClassExamples(int[] Rows, int[] Segments)
{
    /// <summary>The number of cross-validation folds.</summary>
    public const int FoldCount = 5;

    public int Count => Rows.Length;

    /// <summary>Groups labelled rows by class. Each run of rows with the same label becomes a segment.</summary>
    public static ClassExamples[] ByClass(int[] labels, int classCount)
    {
        var segments = new int[labels.Length];
        for (int row = 1; row < labels.Length; row++)
        {
            segments[row] = labels[row] == labels[row - 1] ? segments[row - 1] : segments[row - 1] + 1;
        }

        var all = new ClassExamples([.. Enumerable.Range(0, labels.Length)], segments);
        ILookup<int, int> rowsOfLabel = all.Rows.ToLookup(row => labels[row]);
        return [.. Enumerable.Range(0, classCount).Select(label => all.Subset([.. rowsOfLabel[label]]))];
    }

    /// <summary>Merges several classes into one, sorted by row.</summary>
    public static ClassExamples Union(IEnumerable<ClassExamples> classes)
    {
        ClassExamples[] parts = [.. classes];
        int[] rows = [.. parts.SelectMany(part => part.Rows)];
        int[] segments = [.. parts.SelectMany(part => part.Segments)];
        Array.Sort(rows, segments);
        return new ClassExamples(rows, segments);
    }

    /// <summary>Returns at most <paramref name="maxCount"/> evenly spaced indices below <paramref name="count"/>.</summary>
    public static int[] EvenlySpacedIndices(int count, int maxCount)
    {
        int resultCount = Math.Min(count, maxCount);
        return [.. Enumerable.Range(0, resultCount).Select(i => (int)((i + 0.5) * count / resultCount))];
    }

    /// <summary>Returns at most <paramref name="maxCount"/> evenly spaced elements of <paramref name="rows"/>.</summary>
    public static int[] EvenlySpaced(int[] rows, int maxCount) =>
        Array.ConvertAll(EvenlySpacedIndices(rows.Length, maxCount), i => rows[i]);

    /// <summary>Keeps at most <paramref name="maxCount"/> evenly spaced points.</summary>
    public ClassExamples Subsample(int maxCount) => maxCount >= Count ? this : Subset(EvenlySpacedIndices(Count, maxCount));

    public ClassExamples Where(Func<int, bool> keepsRow) => Subset([.. Enumerable.Range(0, Count).Where(i => keepsRow(Rows[i]))]);

    /// <summary>
    /// Returns each point's cross-validation fold. Folds are consecutive ranges, so that they share few speakers. They are cut
    /// between segments, since the frames of one segment are too alike to test each other. Only a segment that is longer than a
    /// fold is divided.
    /// </summary>
    public int[] AssignFolds()
    {
        var folds = new int[Count];
        int start = 0;
        while (start < Count)
        {
            int end = SegmentEnd(start);
            bool isLongerThanFold = end - start > Count / FoldCount;
            for (int i = start; i < end; i++)
            {
                long position = isLongerThanFold ? i : start;
                folds[i] = (int)(position * FoldCount / Count);
            }

            start = end;
        }

        return folds;
    }

    private int SegmentEnd(int start)
    {
        int length = Segments.AsSpan(start).IndexOfAnyExcept(Segments[start]);
        return length >= 0 ? start + length : Count;
    }

    private ClassExamples Subset(int[] indices) =>
        new(Array.ConvertAll(indices, i => Rows[i]), Array.ConvertAll(indices, i => Segments[i]));
}
