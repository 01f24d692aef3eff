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
        foreach ((int index, SubtitleCue cue) in SubtitleCues.Create(annotations).Index())
        {
            // The identifier starts with the cue's number, since ffmpeg drops a cue whose identifier starts with NOTE.
            string id = ReplaceArrows(AnnotationFields.FormatToken(cue.UtteranceId));
            writer.Write(Invariant($"{index + 1}/{id}\n{FormatTimes(cue, '.')}\n{EscapeWebVtt(cue.Text)}\n\n"));
        }
    }

    public static void WriteSubRip(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        foreach ((int index, SubtitleCue cue) in SubtitleCues.Create(annotations).Index())
        {
            writer.Write(Invariant($"{index + 1}\n{FormatTimes(cue, ',')}\n{ReplaceArrows(cue.Text)}\n\n"));
        }
    }

    private static string EscapeWebVtt(string text) => text
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .Replace("<", "&lt;", StringComparison.Ordinal)
        .Replace(">", "&gt;", StringComparison.Ordinal);

    // SubRip's text and WebVTT's identifiers have no escapes, and "-->" in them would start a new cue.
    private static string ReplaceArrows(string text) => text.Replace("-->", "\u2192", StringComparison.Ordinal);

    private static string FormatTimes(SubtitleCue cue, char decimalSeparator) =>
        $"{FormatTimestamp(cue.StartMs, decimalSeparator)} --> {FormatTimestamp(cue.EndMs, decimalSeparator)}";

    private static string FormatTimestamp(long milliseconds, char decimalSeparator)
    {
        long hours = milliseconds / 3_600_000;
        long minutes = milliseconds / 60_000 % 60;
        long seconds = milliseconds / 1000 % 60;
        return Invariant($"{hours:00}:{minutes:00}:{seconds:00}{decimalSeparator}{milliseconds % 1000:000}");
    }
}
