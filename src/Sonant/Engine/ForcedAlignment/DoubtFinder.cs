using Sonant.Annotations;
using Sonant.Decoding;

namespace Sonant.ForcedAlignment;

/// <summary>
/// Finds the stretches of an alignment that a person should check. There are three kinds: speech that is not in the
/// transcript, words of the transcript that were not said, and runs of words that fit the audio poorly.
/// </summary>
internal static class DoubtFinder
{
    public const string UntranscribedLabel = "not in the text";

    // A label with more words than MaxWordsShown shows only the first and the last few.
    private const int MaxWordsShown = 12, FirstWordsShown = 6, LastWordsShown = 4;

    // The minimum length of the interval that marks unsaid words, which take no time themselves.
    private const double MinSeconds = 0.01;

    // A run of words is doubted when its fit (see AlignmentConfidence) is at least MaxShortfall below ExpectedFitPerFrame times
    // its frames. Both are in natural log units.
    private const double ExpectedFitPerFrame = 1, MaxShortfall = 150;

    /// <summary>Returns the labelled doubtful stretches in order of time. The utterance's duration is in seconds.</summary>
    public static List<Interval> Find(TranscriptAlignment alignment, PhoneTranscript transcript, double duration)
    {
        List<WordTiming> words = alignment.Words;
        var untranscribed = new Queue<(double Start, double End)>(alignment.UntranscribedSpeech);
        List<Interval> doubts = [];

        // Gap i comes before word i, and the last gap follows the last word. A doubtful gap ends the current run of words.
        int runStart = 0;
        for (int gap = 0; gap <= words.Count; gap++)
        {
            WordTiming? before = gap > 0 ? words[gap - 1] : null;
            WordTiming? after = gap < words.Count ? words[gap] : null;
            double gapStart = before?.End ?? 0;
            double gapEnd = after?.Start ?? duration;
            int firstUnsaid = before is null ? 0 : before.WordIndex + 1;
            int endUnsaid = after?.WordIndex ?? transcript.Words.Length;
            PronouncedWord[] unsaid = transcript.Words[firstUnsaid..endUnsaid];

            Interval? gapDoubt = null;
            if (TakeSpeechBefore(untranscribed, gapEnd) is { } speech)
            {
                string label = unsaid.Length > 0 ? $"{UntranscribedLabel}; {NotSaidLabel(unsaid)}" : UntranscribedLabel;
                gapDoubt = new Interval(speech.Start, speech.End, label);
            }
            else if (unsaid.Length > 0)
            {
                double start = Math.Min(gapStart, duration - MinSeconds);
                gapDoubt = new Interval(start, Math.Max(gapEnd, start + MinSeconds), NotSaidLabel(unsaid));
            }

            if (gapDoubt is { } doubt)
            {
                doubts.AddRange(FindPoorFits(words[runStart..gap]));
                doubts.Add(doubt);
                runStart = gap;
            }
        }

        doubts.AddRange(FindPoorFits(words[runStart..]));
        return doubts;
    }

    // Removes the stretches that start before a time, and returns the span that covers them, or null if there are none.
    private static (double Start, double End)? TakeSpeechBefore(Queue<(double Start, double End)> stretches, double time)
    {
        (double Start, double End)? span = null;
        while (stretches.Count > 0 && stretches.Peek().Start < time)
        {
            (double start, double end) = stretches.Dequeue();
            span = (span?.Start ?? start, end);
        }

        return span;
    }

    private static string NotSaidLabel(PronouncedWord[] words)
    {
        static string TextOf(PronouncedWord[] part) => string.Join(' ', part.Select(word => word.Text));
        if (words.Length <= MaxWordsShown)
        {
            return $"not said: {TextOf(words)}";
        }

        string first = TextOf(words[..FirstWordsShown]);
        string last = TextOf(words[^LastWordsShown..]);
        return FormattableString.Invariant($"not said: {first} ... {last} ({words.Length} words)");
    }

    // Scans for the runs of greatest shortfall, as in the maximum-subarray problem. A candidate run is closed when its running
    // shortfall returns to 0 or falls well below its peak, and is reported up to that peak if the peak is high enough.
    private static IEnumerable<Interval> FindPoorFits(List<WordTiming> words)
    {
        int firstWord = 0;
        int peakWord = 0;
        double shortfall = 0;
        double peak = 0;
        for (int i = 0; i < words.Count; i++)
        {
            shortfall = shortfall + (ExpectedFitPerFrame * words[i].DurationInFrames) - words[i].Fit;
            if (shortfall > peak)
            {
                peak = shortfall;
                peakWord = i;
            }

            bool hasRecovered = shortfall <= Math.Max(0, peak - (2 * MaxShortfall));
            if (hasRecovered || i == words.Count - 1)
            {
                if (peak >= MaxShortfall)
                {
                    yield return new Interval(words[firstWord].Start, words[peakWord].End, "poor fit");
                }

                firstWord = i + 1;
                shortfall = 0;
                peak = 0;
            }
        }
    }
}
