using Sonant.Annotations;

namespace Sonant.Evaluation;

/// <summary>Frames over which neither side's label changes.</summary>
internal sealed record Stretch(long Start, long End, string Reference, string Hypothesis);

/// <summary>Counts frames by runs of one label, so that the work does not depend on how long a file claims to be.</summary>
internal static class FrameCounter
{
    private const double FramesPerSecond = 100;

    public static (long Frames, long Errors) Count(Pair pair, ScoringOptions options)
    {
        long length = FrameAt(pair.Reference.Duration);
        List<Run> RunsOf(Track track) => Runs(
            Labels.Folded(track.Intervals, options)
                .Select(each => Labels.IsSilence(each.Label) ? each with { Label = Labels.Silence } : each),
            length);

        // A missing utterance is wrong even where the reference is silent.
        Stretch[] scored =
        [
            .. Stretches(RunsOf(pair.Reference), pair.Hypothesis is { } track ? RunsOf(track) : [new Run(length, "")])
                .Where(each => each.Reference.Length > 0 && (options.KeepSilence || each.Reference != Labels.Silence)),
        ];
        return (
            scored.Sum(each => each.End - each.Start),
            scored.Where(each => each.Reference != each.Hypothesis).Sum(each => each.End - each.Start));
    }

    /// <summary>
    /// From the reference's first label to its last. Only its labels are folded, every kind of silence keeps its name, and a gap
    /// is <c>sil</c>.
    /// </summary>
    public static IEnumerable<Stretch> WithinReference(Pair pair, ScoringOptions options)
    {
        (long start, long end) =
            (FrameAt(pair.Reference.Intervals[0].Start), FrameAt(pair.Reference.Intervals.Max(each => each.End)));
        IEnumerable<Interval> units = Labels.Folded(pair.Hypothesis?.Intervals ?? [], new ScoringOptions());
        return Stretches(Runs(Labels.Folded(pair.Reference.Intervals, options), end), Runs(units, end))
            .Where(each => each.End > start && each.Reference.Length > 0)
            .Select(each => each with { Start = Math.Max(start, each.Start) });
    }

    private static IEnumerable<Stretch> Stretches(List<Run> reference, List<Run> hypothesis)
    {
        long start = 0;
        for (int i = 0, j = 0; i < reference.Count;)
        {
            long end = Math.Min(reference[i].End, hypothesis[j].End);
            yield return new Stretch(start, end, reference[i].Label, hypothesis[j].Label);
            (start, i, j) = (end, i + (reference[i].End == end ? 1 : 0), j + (hypothesis[j].End == end ? 1 : 0));
        }
    }

    // Runs that tile the frames from 0 to length. Where intervals overlap, the earlier one keeps the frames.
    private static List<Run> Runs(IEnumerable<Interval> intervals, long length)
    {
        var runs = new List<Run>();
        foreach (Interval interval in intervals)
        {
            Extend(FrameAt(interval.Start), Labels.Silence);
            Extend(FrameAt(interval.End), interval.Label);
        }

        Extend(length, Labels.Silence);
        return runs;

        void Extend(long end, string label)
        {
            if (Math.Min(end, length) > (runs.Count == 0 ? 0 : runs[^1].End))
            {
                runs.Add(new Run(Math.Min(end, length), label));
            }
        }
    }

    // A frame has the label at its centre. A boundary exactly there belongs to the interval that it starts.
    private static long FrameAt(double seconds) => (long)Math.Ceiling(Math.Round(seconds * FramesPerSecond, 5) - 0.5);

    private readonly record struct Run(long End, string Label);
}
