namespace Sonant.Corpora;

/// <summary>
/// Divides a corpus into parts that can be worked on apart, with the results of the whole. A speaker is never divided, nor is a
/// recording whose turns make one result.
/// </summary>
internal static class CorpusPartitioning
{
    private const double TargetBatchSeconds = 5 * 3600;

    /// <summary>Up to this many parts of about equal length, none empty. They have no problems of their own.</summary>
    public static Corpus[] Partition(this Corpus corpus, int maxParts) => BalanceByDuration(IndivisibleGroupsOf(corpus), maxParts);

    /// <summary>Parts of about five hours or less, to be held in memory one at a time.</summary>
    public static Corpus[] SplitIntoBatches(this Corpus corpus)
    {
        (Utterance[] Members, double Seconds)[] groups = IndivisibleGroupsOf(corpus);
        return BalanceByDuration(groups, 1 + (int)Math.Min(groups.Sum(group => group.Seconds) / TargetBatchSeconds, groups.Length));
    }

    private static (Utterance[] Members, double Seconds)[] IndivisibleGroupsOf(Corpus corpus) =>
    [
        .. corpus.Utterances.GroupBy(
            each => each.Turn?.Session is { Speakers.Count: > 1 } session ? session : (object)each.Speaker,
            (_, members) => (members.ToArray(), members.Sum(each => each.End - each.Start ?? each.Recording.EstimateSeconds()))),
    ];

    // The longest first, each to the part that has least.
    private static Corpus[] BalanceByDuration((Utterance[] Members, double Seconds)[] groups, int maxParts)
    {
        List<Utterance>[] parts = [.. Enumerable.Range(0, Math.Min(maxParts, groups.Length)).Select(_ => new List<Utterance>())];
        var lightest = new PriorityQueue<int, (double Seconds, int Groups, int Part)>(parts.Select((_, i) => (i, (0.0, 0, i))));
        foreach ((Utterance[] members, double seconds) in groups.OrderByDescending(group => group.Seconds))
        {
            lightest.TryDequeue(out int part, out var load);
            parts[part].AddRange(members);
            lightest.Enqueue(part, (load.Seconds + seconds, load.Groups + 1, part));
        }

        return [.. parts.Select(part => new Corpus(part))];
    }
}
