using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// Reads what Whisper and its relatives print as they work: <c>[00:00.000 --> 00:03.000] text</c> for each segment, among the
/// program's other messages.
/// </summary>
internal static partial class WhisperLogReader
{
    public static bool Matches(AnnotationSource source) => source.Lines.Any(line => SegmentPattern().IsMatch(line.Text));

    public static IReadOnlyList<Annotation> Read(AnnotationSource source)
    {
        List<(Interval Segment, List<string> LinesBelow)> segments = [];
        foreach (TextLine line in source.Lines)
        {
            if (SegmentPattern().Match(line.Text) is { Success: true } match)
            {
                double start = ClockTime.Parse(match.Groups["start"].Value);
                double end = ClockTime.Parse(match.Groups["end"].Value);
                segments.Add((new Interval(start, Math.Max(start, end), line.Text[match.Length..].Trim()), []));
            }
            else if (segments.Count > 0)
            {
                segments[^1].LinesBelow.Add(line.Text);
            }
        }

        // A log that was reformatted has its texts below their times, or has them wrapped over several lines.
        bool hasTextBelow = segments.All(each => each.Segment.Label.Length == 0);
        bool isWrapped = segments.SkipLast(1).Any(each => each.LinesBelow.Count > 0 && !IsMessage(each.LinesBelow[0]));
        bool IsSpoken(string line) => hasTextBelow || (isWrapped && !IsMessage(line));

        IEnumerable<Cue> cues =
            from each in segments
            let text = string.Join('\n', each.LinesBelow.TakeWhile(IsSpoken).Prepend(each.Segment.Label))
            select WhisperText.Clean(new Cue(null, text, each.Segment.Start, each.Segment.End));
        return CueAnnotation.Create(source, cues);
    }

    private static bool IsMessage(string line) => MessagePattern().IsMatch(line);

    // A terminal's colour or WhisperX's "Transcript:" may come first. faster-whisper's example writes "[0.00s -> 3.04s]".
    [GeneratedRegex($@"^(?:\e\[[\d;]*m)*(?:Transcript: *)?\[ *(?<start>{ClockTime.OrSecondsPattern})s? *--?> *"
        + $@"(?<end>{ClockTime.OrSecondsPattern})s? *\]:?")]
    private static partial Regex SegmentPattern();

    // Matches what a program's messages have and speech does not: paths, identifiers, progress bars and a leading label.
    [GeneratedRegex(@"[/\\_=|>\[]|\.\w+\(|^[\w ]+: |^\d{4}-\d\d-\d\d")]
    private static partial Regex MessagePattern();
}
