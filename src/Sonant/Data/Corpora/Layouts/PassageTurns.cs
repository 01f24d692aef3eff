using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>
/// Makes turns of the passages of a transcript whose times are only hints, for tasks that cannot take a long recording whole.
/// Passages are joined where they can be, because each cut at an inexact time may put a word in the wrong turn.
/// </summary>
internal static class PassageTurns
{
    private const double MaxTurnSeconds = 30;
    private const double MaxJoinedGapSeconds = 1;
    private const double PaddingSeconds = 0.25;
    private const string UnnamedSpeaker = "speaker";

    /// <summary>Each speaker's turns, or null if the passages have no times.</summary>
    /// <param name="passages">The passages, in the order of their file.</param>
    /// <param name="duration">The recording's length in seconds.</param>
    public static SpeakerTurns[]? Of(IReadOnlyList<TranscriptPassage> passages, double duration)
    {
        if (!passages.Any(passage => passage.Start is not null))
        {
            return null;
        }

        List<Stretch> stretches = JoinAcrossShortGaps(TimedStretchesOf(passages, duration).OrderBy(stretch => stretch.Start));
        List<(string Speaker, TranscribedTurn Turn)> turns = [];
        foreach ((int i, Stretch stretch) in stretches.Index())
        {
            // The padding takes at most half of the gap to a neighbour.
            double before = i > 0 ? (stretch.Start - stretches[i - 1].End) / 2 : PaddingSeconds;
            double after = i + 1 < stretches.Count ? (stretches[i + 1].Start - stretch.End) / 2 : PaddingSeconds;
            double start = Math.Max(stretch.Start - Math.Clamp(before, 0, PaddingSeconds), 0);
            double end = stretch.End + Math.Clamp(after, 0, PaddingSeconds);
            Transcript transcript = Transcript.FromText(string.Join(' ', stretch.Texts));
            turns.Add((stretch.Speaker ?? UnnamedSpeaker, new TranscribedTurn(start, end < duration ? end : null, transcript)));
        }

        ILookup<string, TranscribedTurn> turnsBySpeaker = turns.ToLookup(turn => turn.Speaker, turn => turn.Turn);
        return [.. turnsBySpeaker.Select(group => new SpeakerTurns(group.Key, [.. group]))];
    }

    // A passage with no time of its own joins the stretch before it, which then lasts until the next one starts.
    private static List<Stretch> TimedStretchesOf(IReadOnlyList<TranscriptPassage> passages, double duration)
    {
        List<Stretch> stretches = [];
        bool lastIsOpen = false;
        foreach (TranscriptPassage passage in passages)
        {
            if (stretches.Count == 0 || passage.Start is not null)
            {
                double start = passage.Start ?? 0;
                if (lastIsOpen)
                {
                    stretches[^1].End = start;
                }

                stretches.Add(new Stretch(passage.Speaker, start));
            }

            lastIsOpen = passage.Start is null || passage.End is null;
            stretches[^1].End = lastIsOpen ? duration : passage.End!.Value;
            stretches[^1].Texts.Add(passage.Text);
        }

        return stretches;
    }

    private static List<Stretch> JoinAcrossShortGaps(IEnumerable<Stretch> stretches)
    {
        List<Stretch> joined = [];
        foreach (Stretch next in stretches)
        {
            if (joined is [.., var last] && last.Speaker == next.Speaker
                && next.Start - last.End <= MaxJoinedGapSeconds && next.End - last.Start <= MaxTurnSeconds)
            {
                last.End = Math.Max(last.End, next.End);
                last.Texts.AddRange(next.Texts);
            }
            else
            {
                joined.Add(next);
            }
        }

        return joined;
    }

    /// <summary>Consecutive passages, with their times in seconds.</summary>
    private sealed record Stretch(string? Speaker, double Start)
    {
        public double End { get; set; }

        public List<string> Texts { get; } = [];
    }
}
