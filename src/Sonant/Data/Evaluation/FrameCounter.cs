using Sonant.Annotations;

namespace Sonant.Evaluation;

/// <summary>A run of frames over which neither side's label changes. The end is exclusive.</summary>
internal sealed record LabelPairRun(long StartFrame, long EndFrame, string Reference, string Hypothesis)
{
    public long FrameCount => EndFrame - StartFrame;
}

/// <summary>
/// Compares the labels of 10 ms frames. Frames are handled in runs of one label, so that the work does not depend on how long a
/// file claims to be. An empty label is one that the label map deleted.
/// </summary>
internal static class FrameCounter
{
    private const double FramesPerSecond = 100;

    /// <summary>Counts the frames that are scored, and those whose labels differ. All kinds of silence are one label.</summary>
    public static (long Frames, long Errors) CountFrameErrors(UtterancePair pair, ScoringOptions options)
    {
        long frameCount = FrameAt(pair.Reference.Duration);
        List<FrameLabelRun> RunsOf(UtteranceLabels labels) =>
            ToLabelRuns(ScoringLabels.Fold(labels.Intervals, options).Select(UnifySilence), frameCount);
        bool IsScored(LabelPairRun run) =>
            run.Reference.Length > 0 && (options.KeepSilence || run.Reference != ScoringLabels.Silence);

        // A missing utterance has an empty label throughout, so it is wrong even where the reference is silent.
        List<FrameLabelRun> reference = RunsOf(pair.Reference);
        List<FrameLabelRun> hypothesis = pair.Hypothesis is null ? [new FrameLabelRun(frameCount, "")] : RunsOf(pair.Hypothesis);
        LabelPairRun[] scoredRuns = [.. IntersectRuns(reference, hypothesis).Where(IsScored)];
        long scoredFrames = scoredRuns.Sum(run => run.FrameCount);
        long wrongFrames = scoredRuns.Where(run => run.Reference != run.Hypothesis).Sum(run => run.FrameCount);
        return (scoredFrames, wrongFrames);
    }

    /// <summary>
    /// The runs from the reference's first label to its last, for scoring discovered units. The options fold only the reference's
    /// labels. Every kind of silence keeps its name, and a gap is <c>sil</c>.
    /// </summary>
    public static IEnumerable<LabelPairRun> RunsWithinReference(UtterancePair pair, ScoringOptions options)
    {
        long startFrame = FrameAt(pair.Reference.Intervals[0].Start);
        long endFrame = FrameAt(pair.Reference.Intervals.Max(interval => interval.End));
        IEnumerable<Interval> phones = ScoringLabels.Fold(pair.Reference.Intervals, options);
        IEnumerable<Interval> units = ScoringLabels.Fold(pair.Hypothesis?.Intervals ?? [], new ScoringOptions());
        return IntersectRuns(ToLabelRuns(phones, endFrame), ToLabelRuns(units, endFrame))
            .Where(run => run.EndFrame > startFrame && run.Reference.Length > 0)
            .Select(run => run with { StartFrame = Math.Max(startFrame, run.StartFrame) });
    }

    /// <summary>
    /// Given frames at which the labels change, returns the times that were rounded to them, in frames with their fractions.
    /// </summary>
    public static double[] Unround(IEnumerable<long> boundaryFrames, UtteranceLabels labels)
    {
        Dictionary<long, double> secondsByFrame = [];
        foreach (Interval interval in labels.Intervals)
        {
            secondsByFrame[FrameAt(interval.Start)] = interval.Start;
            secondsByFrame[FrameAt(interval.End)] = interval.End;
        }

        return [.. boundaryFrames.Select(frame => secondsByFrame[frame] * FramesPerSecond)];
    }

    private static Interval UnifySilence(Interval interval) =>
        ScoringLabels.IsSilence(interval.Label) ? interval with { Label = ScoringLabels.Silence } : interval;

    // Both lists must cover the same frames.
    private static IEnumerable<LabelPairRun> IntersectRuns(List<FrameLabelRun> reference, List<FrameLabelRun> hypothesis)
    {
        long startFrame = 0;
        int referenceIndex = 0;
        int hypothesisIndex = 0;
        while (referenceIndex < reference.Count)
        {
            FrameLabelRun referenceRun = reference[referenceIndex];
            FrameLabelRun hypothesisRun = hypothesis[hypothesisIndex];
            long endFrame = Math.Min(referenceRun.EndFrame, hypothesisRun.EndFrame);
            yield return new LabelPairRun(startFrame, endFrame, referenceRun.Label, hypothesisRun.Label);

            startFrame = endFrame;
            if (referenceRun.EndFrame == endFrame)
            {
                referenceIndex++;
            }

            if (hypothesisRun.EndFrame == endFrame)
            {
                hypothesisIndex++;
            }
        }
    }

    // Covers the frames from 0 to frameCount, with silence in the gaps. Where intervals overlap, the earlier one has the frames.
    private static List<FrameLabelRun> ToLabelRuns(IEnumerable<Interval> intervals, long frameCount)
    {
        var runs = new List<FrameLabelRun>();
        long coveredFrames = 0;
        foreach (Interval interval in intervals)
        {
            CoverUntil(FrameAt(interval.Start), ScoringLabels.Silence);
            CoverUntil(FrameAt(interval.End), interval.Label);
        }

        CoverUntil(frameCount, ScoringLabels.Silence);
        return runs;

        void CoverUntil(long frame, string label)
        {
            long endFrame = Math.Min(frame, frameCount);
            if (endFrame > coveredFrames)
            {
                runs.Add(new FrameLabelRun(endFrame, label));
                coveredFrames = endFrame;
            }
        }
    }

    // The first frame whose centre is at or after the time, since a frame has the label at its centre. The rounding keeps a time
    // that is exactly at a centre from being moved by binary error.
    private static long FrameAt(double seconds) => (long)Math.Ceiling(Math.Round(seconds * FramesPerSecond, 5) - 0.5);

    /// <summary>Frames with one label. A run starts where the one before it ends.</summary>
    private readonly record struct FrameLabelRun(long EndFrame, string Label);
}
