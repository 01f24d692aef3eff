namespace Sonant.Text;

/// <summary>A word, and how often it occurs.</summary>
public sealed record WordCount(string Word, int Count)
{
    /// <summary>
    /// Counts words, and lists the most frequent first. Spellings that differ only in letter case are counted together, under
    /// the one that appears first.
    /// </summary>
    internal static WordCount[] CountWords(IEnumerable<string> words) =>
        MergeCounts(words.Select(word => new WordCount(word, 1)));

    /// <summary>Adds up the counts of each word, with the same order and case rule as <see cref="CountWords"/>.</summary>
    internal static WordCount[] MergeCounts(IEnumerable<WordCount> counts)
    {
        IEnumerable<WordCount> totals = counts
            .AggregateBy(entry => entry.Word, 0, (sum, entry) => sum + entry.Count, StringComparer.OrdinalIgnoreCase)
            .Select(total => new WordCount(total.Key, total.Value));
        return [.. totals.OrderByDescending(total => total.Count).ThenBy(total => total.Word, StringComparer.Ordinal)];
    }
}
