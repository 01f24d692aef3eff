using Sonant.Annotations;
using Sonant.Decoding;
using Sonant.Hmm;

namespace Sonant.ForcedAlignment;

/// <summary>Converts a <see cref="TranscriptAlignment"/> into the annotation tiers that users get.</summary>
internal static class AlignmentTiers
{
    /// <summary>
    /// Returns a word tier and a phone tier for each speaker, followed by a tier of doubtful stretches if there are
    /// any. The tiers are named after their speakers only if there are several. The utterance's duration is in seconds.
    /// </summary>
    public static Tier[] Create(TranscriptAlignment alignment, PhoneTranscript transcript, PhoneSet phones, double duration)
    {
        List<Tier> tiers = [];
        IGrouping<string?, WordTiming>[] wordsBySpeaker =
            [.. alignment.Words.GroupBy(word => transcript.Words[word.WordIndex].Speaker)];
        foreach (IGrouping<string?, WordTiming> words in wordsBySpeaker)
        {
            string? speaker = wordsBySpeaker.Length > 1 ? words.Key : null;
            tiers.Add(new Tier(Tier.NameOf(speaker, Tier.Words), [.. words.Select(word => WordInterval(word, transcript))]));
            tiers.Add(new Tier(Tier.NameOf(speaker, Tier.Phones), [.. words.SelectMany(word => PhoneIntervals(word, phones))]));
        }

        List<Interval> doubts = DoubtFinder.Find(alignment, transcript, duration);
        if (doubts.Count > 0)
        {
            tiers.Add(new Tier(Tier.Doubts, doubts));
        }

        return [.. tiers];
    }

    private static Interval WordInterval(WordTiming word, PhoneTranscript transcript)
    {
        // Confidence is measured against the filler, so a word that was aligned entirely as filler has none.
        bool isAllFiller = word.Phones.All(phone => phone.Phone == PhoneSet.Filler);
        return new Interval(word.Start, word.End, transcript.Words[word.WordIndex].Text)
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
