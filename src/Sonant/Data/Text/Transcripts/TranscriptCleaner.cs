using System.Buffers;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>Separates what is said in a typed transcript from the markup around it.</summary>
internal static class TranscriptCleaner
{
    // A text with none of these characters has no markup, which spares most transcripts of a corpus any further work.
    private static readonly SearchValues<char> MarkupCharacters = SearchValues.Create("\n\r:(*：（");

    /// <summary>Returns the spoken passages of a transcript, in the order in which they were typed.</summary>
    public static IReadOnlyList<TranscriptPassage> PassagesOf(string transcript) =>
        Clean(transcript, new MarkupReport()) ?? [new TranscriptPassage(null, transcript)];

    /// <summary>Returns the spoken passages and adds the markup to the report. Returns null if there is no markup.</summary>
    public static IReadOnlyList<TranscriptPassage>? Clean(string transcript, MarkupReport report)
    {
        if (!transcript.AsSpan().ContainsAny(MarkupCharacters))
        {
            return null;
        }

        int totalBefore = report.Total;
        TypedLine[] lines = TypedLineParser.Parse(SplitLines(transcript), report);
        TypedLine[] body = TranscriptHeader.ConfirmBody(lines);
        report.HeaderLineCount += lines.Length - body.Length;

        bool hasHeadings = body.Any(line => line.HasHeading);
        bool isStamped = TimeStamps.CountEvident(transcript) > 1;
        var passages = new PassageBuilder();
        foreach ((int index, TypedLine line) in body.Index())
        {
            if (TranscriptHeader.IsNotice(line.Text, isLastLine: index > 0 && index == body.Length - 1, hasHeadings))
            {
                report.HeaderLineCount++;
                continue;
            }

            AddHeading(line, passages, report);
            AddSpeech(SoundNotes.Rewrite(line.Speech, hasHeadings || isStamped, report), isStamped, passages, report);
        }

        return report.Total > totalBefore ? passages.Finish() : null;
    }

    /// <summary>
    /// As <see cref="Clean"/>, for the cues of subtitles and the like, which may have labels and notes. Each keeps its times. A
    /// cue with two labels becomes two passages, and a label holds until the next.
    /// </summary>
    public static IReadOnlyList<TranscriptPassage>? CleanCues(IReadOnlyList<TranscriptPassage> cues, MarkupReport report)
    {
        int totalBefore = report.Total;
        TypedLine[][] linesByCue = [.. cues.Select(ParseCue)];
        var confirmed = new Queue<TypedLine>(SpeakerLabels.ConfirmInCues([.. linesByCue.SelectMany(lines => lines)]));
        var cleaned = new List<TranscriptPassage>();
        string? labelledSpeaker = null;
        foreach ((TranscriptPassage cue, TypedLine[] lines) in cues.Zip(linesByCue))
        {
            var turns = new PassageBuilder();
            int totalBeforeCue = report.Total;
            for (int i = 0; i < lines.Length; i++)
            {
                TypedLine line = confirmed.Dequeue();
                AddHeading(line, turns, report);
                turns.AddLine(SoundNotes.Rewrite(line.Speech, isMarkedUp: true, report));
            }

            foreach (TranscriptPassage turn in report.Total > totalBeforeCue ? turns.Finish() : [new(null, cue.Text)])
            {
                labelledSpeaker = turn.Speaker ?? labelledSpeaker;
                cleaned.Add(cue with { Speaker = cue.Speaker ?? labelledSpeaker, Text = turn.Text });
            }
        }

        return report.Total > totalBefore ? cleaned : null;
    }

    private static string[] SplitLines(string text) =>
        text.Split(['\n', '\r'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    // Where the file itself names a cue's speaker, a word and a colon in the cue are speech.
    private static TypedLine[] ParseCue(TranscriptPassage cue) =>
    [
        .. SplitLines(cue.Text).Select(text => cue.Speaker is null ? TypedLineParser.ParseColonLabel(text) : new(text, text)),
    ];

    private static void AddHeading(TypedLine line, PassageBuilder passages, MarkupReport report)
    {
        if (line.Label is { } label)
        {
            passages.StartTurn(label.Name);
            report.AddLabel(label.Name);
        }

        if (line.Stamp is { } stamp)
        {
            passages.StartAt(stamp.Start, stamp.End);
            report.StampCount++;
        }
    }

    private static void AddSpeech(string speech, bool isStamped, PassageBuilder passages, MarkupReport report)
    {
        int position = 0;
        foreach (Match stamp in TimeStamps.FindWithin(speech, isStamped))
        {
            passages.AddLine(speech[position..stamp.Index]);
            position = stamp.Index + stamp.Length;
            double seconds = TimeStamps.SecondsOf(stamp.Groups["start"])!.Value;
            double? endSeconds = TimeStamps.SecondsOf(stamp.Groups["end"]);
            if (position == speech.Length)
            {
                passages.EndAt(endSeconds ?? seconds);
            }
            else
            {
                passages.StartAt(seconds, endSeconds);
            }

            report.StampCount++;
        }

        passages.AddLine(speech[position..]);
    }
}
