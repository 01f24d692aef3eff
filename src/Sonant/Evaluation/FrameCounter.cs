using Sonant.Annotations;

namespace Sonant.Evaluation;

/// <summary>Counts frames by runs of one label, so that the work does not depend on how long a file claims to be.</summary>
internal static class FrameCounter
{
    private const double FramesPerSecond = 100;

    public static (long Frames, long Errors) Count(Pair pair, ScoringOptions options)
    {
        long length = FrameAt(pair.Reference.Duration), frames = 0, errors = 0;
        List<Run> reference = Runs(pair.Reference, length, options);

        // A missing utterance is wrong even where the reference is silent.
        List<Run> hypothesis = pair.Hypothesis is { } track ? Runs(track, length, options) : [new Run(length, "")];
        int i = 0, j = 0;
        for (long start = 0, end; start < length; start = end)
        {
            end = Math.Min(reference[i].End, hypothesis[j].End);
            string label = reference[i].Label;
            if (label.Length > 0 && (options.KeepSilence || label != Labels.Silence))
            {
                frames += end - start;
                errors += label == hypothesis[j].Label ? 0 : end - start;
            }

            i += reference[i].End == end ? 1 : 0;
            j += hypothesis[j].End == end ? 1 : 0;
        }

        return (frames, errors);
    }

    // Runs that tile the frames from 0 to length. Where intervals overlap, the earlier one keeps the frames.
    private static List<Run> Runs(Track track, long length, ScoringOptions options)
    {
        var runs = new List<Run>();
        foreach (Interval interval in Labels.Folded(track.Intervals, options))
        {
            Extend(FrameAt(interval.Start), Labels.Silence);
            Extend(FrameAt(interval.End), Labels.IsSilence(interval.Label) ? Labels.Silence : interval.Label);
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
