using Sonant.Decoding;
using Sonant.Features;

namespace Sonant.ForcedAlignment;

/// <summary>
/// Turns the times that a transcript gives its passages, which may be seconds off, into a prior on where each passage is. The
/// anchors show how far off the times are: a passage is shifted as its neighbours are, and its margin grows by as much as they
/// disagree.
/// </summary>
internal static class TimeHints
{
    // A passage's shift is the median over this many anchored passages on each side, so that it follows a drift or a cut.
    private const int NeighboursOnEachSide = 4;

    // Every passage has the minimum margin. The unchecked margin is added when no passage has an anchor, and falls as more do.
    private const int MinMarginFrames = 20, UncheckedMarginFrames = 400;

    // A passage is given room for each word without an anchor to take this long.
    private const int FramesPerWord = 30;

    // Times are cut to this, about 12 days, so that sums of frames cannot overflow.
    private const double MaxSeconds = 1e6;

    /// <summary>
    /// Returns the frames that a transcript gives each of its passages. One with no start or no end reaches to its neighbour.
    /// </summary>
    public static PassageSpan[] Of(PassageWords[] passages, int frameCount)
    {
        var spans = new PassageSpan[passages.Length];
        int latestFrame = 0;
        foreach ((int index, PassageWords passage) in passages.Index())
        {
            int start = FrameAt(passage.Start) ?? latestFrame;
            spans[index] = new PassageSpan(passage.FirstWord, passage.EndWord, start, start);
            latestFrame = FrameAt(passage.End) ?? start;
        }

        int nextFrame = frameCount;
        for (int index = spans.Length - 1; index >= 0; index--)
        {
            int end = FrameAt(passages[index].End) ?? nextFrame;
            spans[index] = spans[index] with { End = Math.Max(end, spans[index].Start) };
            nextFrame = FrameAt(passages[index].Start) ?? end;
        }

        return spans;
    }

    /// <summary>Returns where each passage is expected, and how far off that may be.</summary>
    /// <param name="hints">The passages as <see cref="Of"/> gives them.</param>
    /// <param name="anchors">The anchors of the whole transcript, in order.</param>
    public static TimePrior[] Correct(PassageSpan[] hints, List<AnchorWord> anchors)
    {
        PassageSpan?[] heard = HeardSpans(hints, anchors);
        ShiftRange[] ranges =
        [
            .. from index in Enumerable.Range(0, hints.Length)
               where heard[index] is not null
               select RangeOf(hints[index], heard[index]!.Value),
        ];
        int baseMargin = MinMarginFrames + (int)(UncheckedMarginFrames / (1 + Math.Pow(ranges.Length, 2)));
        var priors = new TimePrior[hints.Length];
        int anchoredSoFar = 0;
        foreach ((int index, PassageSpan hint) in hints.Index())
        {
            int firstNeighbour = Math.Max(0, anchoredSoFar - NeighboursOnEachSide);
            ShiftRange[] neighbours = ranges[firstNeighbour..Math.Min(ranges.Length, anchoredSoFar + NeighboursOnEachSide + 1)];
            int shift = MedianShift(neighbours);
            int disagreement = neighbours.Select(range => Math.Abs(range.Nearest(shift) - shift)).DefaultIfEmpty().Max();
            int margin = baseMargin + disagreement;

            int start = hint.Start + shift;
            int end = Math.Max(hint.End + shift, start + (FramesPerWord * hint.WordCount));
            if (heard[index] is { } anchored)
            {
                // The passage's own anchors overrule its neighbours.
                int ownShift = ranges[anchoredSoFar].Nearest(shift);
                start = Math.Min(hint.Start + ownShift, anchored.Start - (FramesPerWord * (anchored.FirstWord - hint.FirstWord)));
                end = Math.Max(hint.End + ownShift, anchored.End + (FramesPerWord * (hint.EndWord - anchored.EndWord)));
                anchoredSoFar++;
            }

            priors[index] = new TimePrior(start, end, margin);
        }

        return priors;
    }

    private static int? FrameAt(double? seconds) =>
        seconds is { } time ? FrontEndSettings.FrameAt(Math.Clamp(time, -MaxSeconds, MaxSeconds)) : null;

    // Returns the words and frames from each passage's first anchor to its last, or null for a passage with none.
    private static PassageSpan?[] HeardSpans(PassageSpan[] hints, List<AnchorWord> anchors)
    {
        var heard = new PassageSpan?[hints.Length];
        int passage = 0;
        foreach (AnchorWord anchor in anchors)
        {
            while (anchor.WordIndex >= hints[passage].EndWord)
            {
                passage++;
            }

            PassageSpan soFar = heard[passage] ?? new PassageSpan(anchor.WordIndex, 0, anchor.Start, 0);
            heard[passage] = soFar with { EndWord = anchor.WordIndex + 1, End = anchor.End };
        }

        return heard;
    }

    // The shifts that put a passage's anchors inside its times, or its times inside its anchors if those reach further.
    private static ShiftRange RangeOf(PassageSpan hint, PassageSpan heard)
    {
        int endsMeet = heard.End - hint.End;
        int startsMeet = heard.Start - hint.Start;
        return new ShiftRange(Math.Min(endsMeet, startsMeet), Math.Max(endsMeet, startsMeet));
    }

    // The smallest shift whose summed distance from the ranges is least, which lies between the two medians of their limits.
    private static int MedianShift(ShiftRange[] ranges)
    {
        int[] limits = [.. ranges.SelectMany(range => new[] { range.Min, range.Max }).Order()];
        return ranges.Length == 0 ? 0 : Math.Clamp(0, limits[ranges.Length - 1], limits[ranges.Length]);
    }

    /// <summary>The least and the greatest number of frames by which a passage's times may be early.</summary>
    private readonly record struct ShiftRange(int Min, int Max)
    {
        public int Nearest(int shift) => Math.Clamp(shift, Min, Max);
    }
}
