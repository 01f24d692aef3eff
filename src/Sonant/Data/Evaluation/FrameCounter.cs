using Sonant.Annotations;

namespace Sonant.Evaluation;

/// <summary>Frames over which neither side's label changes.</summary>
internal sealed record LabelPairRun(long StartFrame, long EndFrame, string Reference, string Hypothesis);

/// <summary>Counts frames by runs of one label, so that the work does not depend on how long a file claims to be.</summary>
internal static class FrameCounter
{
    private const double FramesPerSecond = 100;

    public static (long Frames, long Errors) CountFrameErrors(UtterancePair pair, ScoringOptions options)
    {
        long length = FrameAt(pair.Reference.Duration);
        List<FrameLabelRun> RunsOf(UtteranceLabels track) => ToLabelRuns(
            ScoringLabels.Fold(track.Intervals, options)
                .Select(each => ScoringLabels.IsSilence(each.Label) ? each with { Label = ScoringLabels.Silence } : each),
            length);

        // A missing utterance is wrong even where the reference is silent.
        LabelPairRun[] scored =
        [
            .. IntersectRuns(RunsOf(pair.Reference), pair.Hypothesis is { } track ? RunsOf(track) : [new FrameLabelRun(length, "")])
                .Where(each => each.Reference.Length > 0 && (options.KeepSilence || each.Reference != ScoringLabels.Silence)),
        ];
        return (
            scored.Sum(each => each.EndFrame - each.StartFrame),
            scored.Where(each => each.Reference != each.Hypothesis).Sum(each => each.EndFrame - each.StartFrame));
    }

    /// <summary>
    /// From the reference's first label to its last. Only its labels are folded, every kind of silence keeps its name, and a gap
    /// is <c>sil</c>.
    /// </summary>
    public static IEnumerable<LabelPairRun> RunsWithinReference(UtterancePair pair, ScoringOptions options)
    {
        (long start, long end) =
            (FrameAt(pair.Reference.Intervals[0].Start), FrameAt(pair.Reference.Intervals.Max(each => each.End)));
        IEnumerable<Interval> units = ScoringLabels.Fold(pair.Hypothesis?.Intervals ?? [], new ScoringOptions());
        return IntersectRuns(ToLabelRuns(ScoringLabels.Fold(pair.Reference.Intervals, options), end), ToLabelRuns(units, end))
            .Where(each => each.EndFrame > start && each.Reference.Length > 0)
            .Select(each => each with { StartFrame = Math.Max(start, each.StartFrame) });
    }

    private static IEnumerable<LabelPairRun> IntersectRuns(List<FrameLabelRun> reference, List<FrameLabelRun> hypothesis)
    {
        long start = 0;
        for (int i = 0, j = 0; i < reference.Count;)
        {
            long end = Math.Min(reference[i].EndFrame, hypothesis[j].EndFrame);
            yield return new LabelPairRun(start, end, reference[i].Label, hypothesis[j].Label);
            (start, i, j) = (end, i + (reference[i].EndFrame == end ? 1 : 0), j + (hypothesis[j].EndFrame == end ? 1 : 0));
        }
    }

    // Runs that tile the frames from 0 to length. Where intervals overlap, the earlier one keeps the frames.
    private static List<FrameLabelRun> ToLabelRuns(IEnumerable<Interval> intervals, long frameCount)
    {
        var runs = new List<FrameLabelRun>();
        foreach (Interval interval in intervals)
        {
            Extend(FrameAt(interval.Start), ScoringLabels.Silence);
            Extend(FrameAt(interval.End), interval.Label);
        }

        Extend(frameCount, ScoringLabels.Silence);
        return runs;

        void Extend(long end, string label)
        {
            if (Math.Min(end, frameCount) > (runs.Count == 0 ? 0 : runs[^1].EndFrame))
            {
                runs.Add(new FrameLabelRun(Math.Min(end, frameCount), label));
            }
        }
    }

    // A frame has the label at its centre. A boundary exactly there belongs to the interval that it starts.
    private static long FrameAt(double seconds) => (long)Math.Ceiling(Math.Round(seconds * FramesPerSecond, 5) - 0.5);

    private readonly record struct FrameLabelRun(long EndFrame, string Label);
}
