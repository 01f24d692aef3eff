namespace Sonant.Text;

/// <summary>A word, and how often it occurs.</summary>
public sealed record WordCount(string Word, int Count)
{
    /// <summary>Commonest first. Spellings that differ only in case count as the first of them.</summary>
    internal static WordCount[] CountWords(IEnumerable<string> words) => MergeCounts(words.Select(word => new WordCount(word, 1)));

    /// <inheritdoc cref="CountWords"/>
    internal static WordCount[] MergeCounts(IEnumerable<WordCount> counts) =>
    [
        .. counts.AggregateBy(each => each.Word, 0, (sum, each) => sum + each.Count, StringComparer.OrdinalIgnoreCase)
            .Select(tally => new WordCount(tally.Key, tally.Value))
            .OrderByDescending(tally => tally.Count)
            .ThenBy(tally => tally.Word, StringComparer.Ordinal),
    ];
}
