namespace Sonant.Corpora;

/// <summary>
/// Divides a corpus into parts that can be processed separately, with the same results as the whole. A speaker is never divided
/// between parts, nor is a recording whose turns make one result.
/// </summary>
internal static class CorpusPartitioning
{
    private const double TargetBatchSeconds = 5 * 3600;

    /// <summary>
    /// Makes up to <paramref name="maxParts"/> parts of about equal duration, none empty. The parts do not carry the corpus's
    /// problems.
    /// </summary>
    public static Corpus[] Partition(this Corpus corpus, int maxParts) =>
        BalanceByDuration(IndivisibleGroupsOf(corpus), maxParts);

    /// <summary>Makes parts of about five hours or less, to be held in memory one at a time.</summary>
    public static Corpus[] SplitIntoBatches(this Corpus corpus)
    {
        UtteranceGroup[] groups = IndivisibleGroupsOf(corpus);
        double totalSeconds = groups.Sum(group => group.Seconds);
        int batchCount = 1 + (int)Math.Min(totalSeconds / TargetBatchSeconds, groups.Length);
        return BalanceByDuration(groups, batchCount);
    }

    private static UtteranceGroup[] IndivisibleGroupsOf(Corpus corpus) =>
        [.. corpus.Utterances.GroupBy(GroupKeyOf).Select(group => new UtteranceGroup([.. group], group.Sum(EstimateSeconds)))];

    // An utterance stays with its session if the session has several speakers, and otherwise with its speaker.
    private static object GroupKeyOf(Utterance utterance) =>
        utterance.Turn?.Session is { Speakers.Count: > 1 } session ? session : utterance.Speaker;

    private static double EstimateSeconds(Utterance utterance) =>
        utterance.End is { } end ? end - utterance.Start : utterance.Recording.EstimateSeconds();

    // Greedy balancing: the longest group goes first, and each group goes to the part with the fewest seconds so far.
    private static Corpus[] BalanceByDuration(UtteranceGroup[] groups, int maxParts)
    {
        var parts = new List<Utterance>[Math.Min(maxParts, groups.Length)];
        var partsByLoad = new PriorityQueue<int, (double Seconds, int GroupCount, int Part)>();
        for (int part = 0; part < parts.Length; part++)
        {
            parts[part] = [];
            partsByLoad.Enqueue(part, (0, 0, part));
        }

        foreach (UtteranceGroup group in groups.OrderByDescending(group => group.Seconds))
        {
            partsByLoad.TryDequeue(out int part, out var load);
            parts[part].AddRange(group.Members);
            partsByLoad.Enqueue(part, (load.Seconds + group.Seconds, load.GroupCount + 1, part));
        }

        return [.. parts.Select(part => new Corpus(part))];
    }

    private readonly record struct UtteranceGroup(Utterance[] Members, double Seconds);
}
