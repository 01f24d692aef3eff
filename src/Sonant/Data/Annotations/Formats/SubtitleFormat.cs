using static System.FormattableString;

namespace Sonant.Annotations;

/// <summary>
/// Writes SubRip and WebVTT subtitles. Utterances are laid end to end, as if their recordings were joined.
/// </summary>
internal static class SubtitleFormat
{
    public static void WriteWebVtt(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        writer.Write("WEBVTT\n\n");
        foreach ((int index, (string utteranceId, SubtitleBlock block)) in LayEndToEnd(annotations, isWebVtt: true).Index())
        {
            // The identifier starts with the cue's number, since ffmpeg drops a cue whose identifier starts with NOTE.
            string id = ReplaceArrows(AnnotationFields.FormatToken(utteranceId));
            writer.Write(Invariant($"{index + 1}/{id}\n{FormatBlock(block, '.')}"));
        }
    }

    public static void WriteSubRip(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        foreach ((int index, (_, SubtitleBlock block)) in LayEndToEnd(annotations, isWebVtt: false).Index())
        {
            writer.Write(Invariant($"{index + 1}\n{FormatBlock(block, ',')}"));
        }
    }

    private static IEnumerable<(string UtteranceId, SubtitleBlock Block)> LayEndToEnd(
        IEnumerable<Annotation> annotations, bool isWebVtt)
    {
        double offsetSeconds = 0;
        foreach (Annotation annotation in annotations)
        {
            foreach (SubtitleBlock block in BlocksOf(annotation, isWebVtt).Where(block => block.Lines.Count > 0))
            {
                yield return (annotation.Id, block with { Start = offsetSeconds + block.Start, End = offsetSeconds + block.End });
            }

            offsetSeconds += Math.Max(annotation.Duration, AnnotationFields.EndTimeOf(annotation.Tiers));
        }
    }

    // The subtitles with the markup of the format that is being written.
    private static IEnumerable<SubtitleBlock> BlocksOf(Annotation annotation, bool isWebVtt)
    {
        IEnumerable<Interval> labels = OutputTiers.MergeSpeakers(annotation).Tiers[0].Intervals;
        if (annotation.TranscriptSubtitles is { } source
            && annotation.Tiers[0].IsKind(Tier.Words)
            && SubtitleRetiming.Retime(source.Blocks, labels, annotation.Duration) is { } retimed)
        {
            bool keepsMarkup = source.IsWebVtt == isWebVtt && (isWebVtt || !retimed.Any(SubtitleMarkup.HasVoice));
            return retimed.Select(block =>
                keepsMarkup ? SubtitleMarkup.RemoveInlineTimes(block) : SubtitleMarkup.Convert(block, isWebVtt));
        }

        return SubtitleCues.Create(annotation)
            .Select(block => block with { Lines = block.Lines.ConvertAll(line => SubtitleMarkup.Escape(line, isWebVtt)) });
    }

    // SubRip's text and WebVTT's identifiers have no escapes, and "-->" in them would start a new cue.
    private static string ReplaceArrows(string text) => text.Replace("-->", "\u2192", StringComparison.Ordinal);

    private static string FormatBlock(SubtitleBlock block, char decimalSeparator)
    {
        long start = ToMilliseconds(block.Start);
        long end = Math.Max(start + 1, ToMilliseconds(block.End));
        string times = $"{FormatTimestamp(start, decimalSeparator)} --> {FormatTimestamp(end, decimalSeparator)}";
        string heading = block.Settings.Length > 0 ? $"{times} {block.Settings}" : times;
        return $"{heading}\n{ReplaceArrows(string.Join('\n', block.Lines))}\n\n";
    }

    private static long ToMilliseconds(double seconds) => (long)Math.Round(1000 * Math.Max(0, seconds));

    private static string FormatTimestamp(long milliseconds, char decimalSeparator)
    {
        long hours = milliseconds / 3_600_000;
        long minutes = milliseconds / 60_000 % 60;
        long seconds = milliseconds / 1000 % 60;
        return Invariant($"{hours:00}:{minutes:00}:{seconds:00}{decimalSeparator}{milliseconds % 1000:000}");
    }
}
