using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Tests.RealSpeech;

/// <summary>Meetings in which people talk over one another, aligned with and without the times of their turns.</summary>
public sealed class MeetingHintTests
{
    private const double ToleranceSeconds = 0.2;

    [Fact]
    public void TimesThatAreSecondsOffStillLoseFewerWordsThanNoTimes()
    {
        Corpus turns = Corpus.Load(Needs.Data("ami/dev-turns"));

        double withoutTimes = PercentLost(AsPassages(turns, turn => new TranscriptPassage(turn.Speaker, turn.Text!)));
        double withLateTimes = PercentLost(AsPassages(
            turns, turn => new TranscriptPassage(turn.Speaker, turn.Text!) { Start = turn.Start + 2, End = turn.End + 2 }));

        Figures.AssertGain(withoutTimes, withLateTimes, minGain: 0.2);
    }

    private static Corpus AsPassages(Corpus turns, Func<Utterance, TranscriptPassage> passageOf) => new(
        from meeting in turns.Utterances.GroupBy(turn => turn.Turn!.Session.Id)
        select new Utterance(meeting.Key, meeting.Key, meeting.First().Recording)
        {
            Text = string.Join('\n', meeting.Select(turn => turn.Text)),
            Passages = [.. meeting.OrderBy(turn => turn.Start).Select(passageOf)],
        });

    // A word of the reference is lost unless some speaker has it, starting within the tolerance.
    private static double PercentLost(Corpus corpus)
    {
        var found = (
            from annotation in new Aligner(SpeechModel.English).Align(corpus).Annotations
            from tier in annotation.Tiers
            where tier.IsKind(Tier.Words)
            from word in tier.Intervals
            select (annotation.Id, word.Label, word.Start)).ToLookup(word => (word.Id, word.Label), word => word.Start);
        bool[] isLost =
        [
            .. from meeting in AnnotationFile.Load(Path.Combine(Needs.Data("ami"), "dev.words.ctm"))
               from word in meeting.Tiers[0].Intervals
               select !found[(meeting.Id, word.Label)].Any(start => Math.Abs(start - word.Start) <= ToleranceSeconds),
        ];
        return 100.0 * isLost.Count(lost => lost) / isLost.Length;
    }
}
