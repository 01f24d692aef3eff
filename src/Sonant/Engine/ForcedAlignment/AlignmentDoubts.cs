using Sonant.Annotations;
using Sonant.Decoding;
using Sonant.IO;

namespace Sonant.ForcedAlignment;

/// <summary>The stretches of an alignment that someone should look at.</summary>
internal static class AlignmentDoubts
{
    /// <summary>Of the warning.</summary>
    public const string WarningSource = "the alignment";

    private const int MaxWordsShown = 12;
    private const double MinSeconds = 0.01;

    // Words fit poorly when together they fall this far short of so much a frame.
    private const double ExpectedFitPerFrame = 1, MaxShortfall = 150;

    public static List<Interval> Find(TranscriptAlignment alignment, PhoneTranscript transcript, double duration)
    {
        List<Interval> doubts = [];
        (int extra, int run) = (0, 0);
        for (int next = 0; next <= alignment.Words.Count; next++)
        {
            (WordTiming? before, WordTiming? after) =
                (alignment.Words.ElementAtOrDefault(next - 1), alignment.Words.ElementAtOrDefault(next));
            (double start, double end, int first) = (before?.End ?? 0, after?.Start ?? duration, extra);
            while (extra < alignment.UntranscribedSpeech.Count && alignment.UntranscribedSpeech[extra].Start < end)
            {
                extra++;
            }

            PronouncedWord[] unsaid = transcript.Words[((before?.WordIndex ?? -1) + 1)..(after?.WordIndex ?? transcript.Words.Length)];
            if (extra > first || unsaid.Length > 0 || after is null)
            {
                doubts.AddRange(FindPoorFits(alignment.Words[run..next]));
                run = next;
            }

            if (extra > first)
            {
                string label = "not in the text" + (unsaid.Length > 0 ? "; " + NotSaidLabel(unsaid) : "");
                doubts.Add(new Interval(alignment.UntranscribedSpeech[first].Start, alignment.UntranscribedSpeech[extra - 1].End, label));
            }
            else if (unsaid.Length > 0)
            {
                start = Math.Min(start, duration - MinSeconds);
                doubts.Add(new Interval(start, Math.Max(end, start + MinSeconds), NotSaidLabel(unsaid)));
            }
        }

        return doubts;
    }

    /// <summary>One for all of the annotations, if any has doubts.</summary>
    public static IEnumerable<Problem> Warnings(IEnumerable<Annotation> annotations)
    {
        (string Id, Interval Doubt)[] all =
        [
            .. from annotation in annotations
               from tier in annotation.Tiers
               where tier.IsKind(Tier.Doubts)
               from doubt in tier.Intervals
               select (annotation.Id, doubt),
        ];
        if (all.Length > 0)
        {
            (string id, Interval longest) = all.MaxBy(each => each.Doubt.Duration);
            string stretches = MessageText.Count(all.Length, "stretch is", "stretches are");
            string cause = FormattableString.Invariant($"{stretches} doubtful, the longest in {id} at {longest.Start:0.0} s");
            yield return Problem.Warning(WarningSource, cause, $"see the tier '{Tier.Doubts}', or 'sonant report'");
        }
    }

    private static string NotSaidLabel(PronouncedWord[] words)
    {
        static string Text(PronouncedWord[] some) => string.Join(' ', some.Select(word => word.Text));
        return words.Length <= MaxWordsShown
            ? $"not said: {Text(words)}"
            : FormattableString.Invariant($"not said: {Text(words[..6])} ... {Text(words[^4..])} ({words.Length} words)");
    }

    // The runs of words whose shortfall is greatest, wherever it is enough.
    private static IEnumerable<Interval> FindPoorFits(List<WordTiming> words)
    {
        (int first, int last, double sum, double peak) = (0, 0, 0, 0);
        for (int i = 0; i <= words.Count; i++)
        {
            sum = i < words.Count ? sum + (ExpectedFitPerFrame * words[i].DurationInFrames) - words[i].Fit : 0;
            (last, peak) = sum > peak ? (i, sum) : (last, peak);
            if (sum <= Math.Max(0, peak - (2 * MaxShortfall)))
            {
                if (peak >= MaxShortfall)
                {
                    yield return new Interval(words[first].Start, words[last].End, "poor fit");
                }

                (first, sum, peak) = (i + 1, 0, 0);
            }
        }
    }
}
