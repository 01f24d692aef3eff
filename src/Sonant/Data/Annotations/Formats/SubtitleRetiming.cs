namespace Sonant.Annotations;

/// <summary>The subtitles that were an alignment's transcript.</summary>
/// <param name="Blocks">The subtitles with their markup and their old times.</param>
/// <param name="IsWebVtt">Whether the markup is WebVTT's, and not SubRip's.</param>
internal sealed record SourceSubtitles(IReadOnlyList<SubtitleBlock> Blocks, bool IsWebVtt);

/// <summary>Gives existing subtitles the times of their aligned words.</summary>
internal static class SubtitleRetiming
{
    // The time that is kept free for each subtitle without words, if the gap that they share is long enough.
    private const double MinWordlessSeconds = 1;

    /// <summary>Every subtitle with its new times, or null if the words are not those of the subtitles.</summary>
    /// <param name="blocks">The subtitles in the order in which they were aligned.</param>
    /// <param name="words">The words of all speakers in time order.</param>
    /// <param name="duration">The recording's length in seconds.</param>
    public static SubtitleBlock[]? Retime(IReadOnlyList<SubtitleBlock> blocks, IEnumerable<Interval> words, double duration)
    {
        string[] texts = [.. blocks.Select(block => string.Join('\n', SubtitleMarkup.CuesOf(block).Select(cue => cue.Text)))];
        if (new SubtitleWordLocator(texts).Locate(words) is not { } located)
        {
            return null;
        }

        SubtitleBlock[] retimed = [.. blocks];
        int firstWordless = 0;
        double previousEnd = 0;
        double delay = 0;
        foreach (IGrouping<int, Interval> spoken in located.GroupBy(word => word.TextIndex, word => word.Word))
        {
            int index = spoken.Key;
            retimed[index] = blocks[index] with { Start = spoken.First().Start, End = spoken.Last().End };
            delay = retimed[index].Start - blocks[index].Start;
            FitIntoGap(retimed.AsSpan(firstWordless..index), delay, previousEnd, retimed[index].Start);
            firstWordless = index + 1;
            previousEnd = retimed[index].End;
        }

        FitIntoGap(retimed.AsSpan(firstWordless..), delay, previousEnd, duration);
        return retimed;
    }

    // Subtitles without aligned words, such as "(music)", are delayed as much as their neighbour, and stay inside the gap.
    private static void FitIntoGap(Span<SubtitleBlock> blocks, double delay, double gapStart, double gapEnd)
    {
        double reserved = Math.Clamp((gapEnd - gapStart) / Math.Max(1, blocks.Length), 0, MinWordlessSeconds);
        double earliestStart = gapStart;
        for (int i = 0; i < blocks.Length; i++)
        {
            double latestEnd = gapEnd - ((blocks.Length - 1 - i) * reserved);
            double start = Math.Max(earliestStart, Math.Min(blocks[i].Start + delay, latestEnd - reserved));
            double end = Math.Max(start, Math.Min(start + blocks[i].End - blocks[i].Start, latestEnd));
            blocks[i] = blocks[i] with { Start = start, End = end };
            earliestStart = end;
        }
    }
}
