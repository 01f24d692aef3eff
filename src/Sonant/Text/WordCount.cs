namespace Sonant.Text;

/// <summary>A word, and how often it occurs.</summary>
public sealed record WordCount(string Word, int Count)
{
    /// <summary>Commonest first. Spellings that differ only in case count as the first of them.</summary>
    internal static WordCount[] Tally(IEnumerable<string> words) =>
    [
        .. words.CountBy(word => word, StringComparer.OrdinalIgnoreCase)
            .Select(tally => new WordCount(tally.Key, tally.Value))
            .OrderByDescending(tally => tally.Count)
            .ThenBy(tally => tally.Word, StringComparer.Ordinal),
    ];
}
