using Sonant.Annotations;
using Sonant.Decoding;
using Sonant.Hmm;

namespace Sonant.ForcedAlignment;

/// <summary>Converts a <see cref="TranscriptAlignment"/> into the annotation tiers that users get.</summary>
internal static class AlignmentTiers
{
    private const string UnnamedSpeaker = "unnamed";

    // Speech that every speaker's alignment left out is reported if it lasts this long.
    private const double MinUntranscribedSeconds = 0.25;

    /// <summary>
    /// Returns a word tier and a phone tier for each speaker, followed by tiers of doubtful stretches if there are any. The tiers
    /// are named after their speakers only if there are several.
    /// </summary>
    /// <param name="tracks">The alignment of the whole transcript, or that of each speaker's words.</param>
    /// <param name="phones">The model's phones.</param>
    /// <param name="duration">The utterance's duration in seconds.</param>
    public static Tier[] Create(
        (TranscriptAlignment Alignment, PhoneTranscript Transcript)[] tracks, PhoneSet phones, double duration)
    {
        var wordsBySpeaker = tracks
            .SelectMany(
                track => track.Alignment.Words, (track, word) => (Timing: word, Written: track.Transcript.Words[word.WordIndex]))
            .GroupBy(word => word.Written.Speaker)
            .ToArray();
        List<Tier> tiers = [];
        foreach (var words in wordsBySpeaker)
        {
            string? speaker = wordsBySpeaker.Length > 1 ? words.Key : null;
            Interval[] wordIntervals = [.. words.Select(word => WordInterval(word.Timing, word.Written.Text))];
            Interval[] phoneIntervals = [.. words.SelectMany(word => PhoneIntervals(word.Timing, phones))];
            tiers.Add(new Tier(Tier.NameOf(speaker, Tier.Words), wordIntervals));
            tiers.Add(new Tier(Tier.NameOf(speaker, Tier.Phones), phoneIntervals));
        }

        return [.. tiers, .. DoubtTiers(tracks, duration).Where(tier => tier.Intervals.Count > 0)];
    }

    // With a track for each speaker, speech is missing from the text only if no track has it.
    private static IEnumerable<Tier> DoubtTiers(
        (TranscriptAlignment Alignment, PhoneTranscript Transcript)[] tracks, double duration)
    {
        if (tracks is [var only])
        {
            yield return new Tier(Tier.Doubts, DoubtFinder.Find(only.Alignment, only.Transcript, duration));
            yield break;
        }

        foreach ((TranscriptAlignment alignment, PhoneTranscript transcript) in tracks)
        {
            List<Interval> doubts = DoubtFinder.Find(alignment with { UntranscribedSpeech = [] }, transcript, duration);
            yield return new Tier(Tier.NameOf(transcript.Words[0].Speaker ?? UnnamedSpeaker, Tier.Doubts), doubts);
        }

        IEnumerable<(double Start, double End)> untranscribed =
            tracks.Select(track => track.Alignment.UntranscribedSpeech).Aggregate(Intersect);
        yield return new Tier(
            Tier.Doubts,
            [
                .. untranscribed.Where(speech => speech.End - speech.Start >= MinUntranscribedSeconds)
                    .Select(speech => new Interval(speech.Start, speech.End, DoubtFinder.UntranscribedLabel)),
            ]);
    }

    // Both lists are in order, and neither overlaps itself. Stretches of the result that touch are joined.
    private static List<(double Start, double End)> Intersect(
        List<(double Start, double End)> first, List<(double Start, double End)> second)
    {
        List<(double Start, double End)> common = [];
        int i = 0;
        int j = 0;
        while (i < first.Count && j < second.Count)
        {
            double start = Math.Max(first[i].Start, second[j].Start);
            double end = Math.Min(first[i].End, second[j].End);
            if (start < end && common.Count > 0 && common[^1].End >= start)
            {
                common[^1] = (common[^1].Start, end);
            }
            else if (start < end)
            {
                common.Add((start, end));
            }

            if (first[i].End < second[j].End)
            {
                i++;
            }
            else
            {
                j++;
            }
        }

        return common;
    }

    private static Interval WordInterval(WordTiming word, string label)
    {
        // Confidence is measured against the filler, so a word that was aligned entirely as filler has none.
        bool isAllFiller = word.Phones.All(phone => phone.Phone == PhoneSet.Filler);
        return new Interval(word.Start, word.End, label)
        {
            Confidence = isAllFiller ? null : AlignmentConfidence.WordConfidence(word.Fit, word.DurationInFrames),
        };
    }

    // Silence is left out, and the consecutive fillers of an unknown word are merged into one interval.
    private static List<Interval> PhoneIntervals(WordTiming word, PhoneSet phones)
    {
        List<Interval> intervals = [];
        bool previousIsFiller = false;
        foreach (PhoneTiming phone in word.Phones)
        {
            bool isFiller = phone.Phone == PhoneSet.Filler;
            if (isFiller && previousIsFiller)
            {
                intervals[^1] = intervals[^1] with { End = phone.End };
            }
            else if (phone.Phone != PhoneSet.Silence)
            {
                intervals.Add(new Interval(phone.Start, phone.End, phones[phone.Phone]));
            }

            previousIsFiller = isFiller;
        }

        return intervals;
    }
}
