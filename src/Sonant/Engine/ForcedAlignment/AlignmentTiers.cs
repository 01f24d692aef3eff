using Sonant.Annotations;
using Sonant.Decoding;
using Sonant.Hmm;

namespace Sonant.ForcedAlignment;

/// <summary>An alignment as users get it.</summary>
internal static class AlignmentTiers
{
    /// <summary>Words and phones, for each speaker if the transcript names several; and then doubts, if there are any.</summary>
    public static Tier[] Create(TranscriptAlignment alignment, PhoneTranscript transcript, PhoneSet phones, double duration)
    {
        IGrouping<string?, WordTiming>[] speakers = [.. alignment.Words.GroupBy(word => transcript.Words[word.WordIndex].Speaker)];
        Interval Word(WordTiming word) => new(word.Start, word.End, transcript.Words[word.WordIndex].Text)
        {
            Confidence =
                word.Phones.Any(phone => phone.Phone != PhoneSet.Filler) ? AlignmentConfidence.WordConfidence(word.Fit, word.DurationInFrames) : null,
        };
        Tier[] Pair(IEnumerable<WordTiming> words, string? speaker) =>
        [
            new(Tier.NameOf(speaker, Tier.Words), [.. words.Select(Word)]),
            new(Tier.NameOf(speaker, Tier.Phones), [.. words.SelectMany(word => PhoneIntervals(word, phones))]),
        ];
        List<Interval> doubts = AlignmentDoubts.Find(alignment, transcript, duration);
        return
        [
            .. speakers.SelectMany(words => Pair(words, speakers.Length > 1 ? words.Key : null)),
            .. doubts.Count > 0 ? [new Tier(Tier.Doubts, doubts)] : Array.Empty<Tier>(),
        ];
    }

    private static List<Interval> PhoneIntervals(WordTiming word, PhoneSet phones)
    {
        List<Interval> intervals = [];
        foreach ((int index, PhoneTiming phone) in word.Phones.Index().Where(each => each.Item.Phone != PhoneSet.Silence))
        {
            // The fillers of one unknown word show as one.
            if (phone.Phone == PhoneSet.Filler && index > 0 && word.Phones[index - 1].Phone == PhoneSet.Filler)
            {
                intervals[^1] = intervals[^1] with { End = phone.End };
            }
            else
            {
                intervals.Add(new Interval(phone.Start, phone.End, phones[phone.Phone]));
            }
        }

        return intervals;
    }
}
