using static System.FormattableString;

namespace Sonant.Annotations;

/// <summary>Writes SubRip and WebVTT. Utterances are laid end to end, as if their recordings were joined.</summary>
internal static class SubtitleWriter
{
    private const int MaxLineLength = 42;
    private const double MinPauseSeconds = 0.5;
    private const double MaxCueSeconds = 7;

    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations, bool webVtt)
    {
        writer.Write(webVtt ? "WEBVTT\n\n" : "");
        double offset = 0;
        int number = 0;
        foreach (Annotation annotation in annotations)
        {
            foreach (Interval[] cue in SplitAtPauses(annotation.Tiers[0].Intervals).SelectMany(SplitIntoCues))
            {
                number++;
                long start = ToMilliseconds(offset + cue[0].Start), end = Math.Max(start + 1, ToMilliseconds(offset + cue[^1].End));

                // The number leads, since ffmpeg drops a cue whose identifier starts with NOTE.
                string id = webVtt ? "/" + ReplaceArrows(AnnotationFields.FormatToken(annotation.Id)) : "";
                string text = webVtt ? EscapeWebVtt(WrapLines(cue)) : ReplaceArrows(WrapLines(cue));
                char point = webVtt ? '.' : ',';
                writer.Write(Invariant($"{number}{id}\n{FormatTimestamp(start, point)} --> {FormatTimestamp(end, point)}\n{text}\n\n"));
            }

            offset += Math.Max(annotation.Duration, AnnotationFields.EndTimeOf(annotation.Tiers));
        }
    }

    // The runs of words between pauses, each word on one line.
    private static IEnumerable<Interval[]> SplitAtPauses(IReadOnlyList<Interval> words)
    {
        var phrase = new List<Interval>();
        for (int i = 0; i < words.Count; i++)
        {
            phrase.Add(words[i] with { Label = string.Join(' ', AnnotationFields.SplitWords(words[i].Label)) });
            if (i + 1 == words.Count || AnnotationFields.RoundSeconds(words[i + 1].Start - words[i].End) >= MinPauseSeconds)
            {
                yield return [.. phrase];
                phrase.Clear();
            }
        }
    }

    // A phrase too long for one cue is cut at the longest pause in its middle third, so that no word is left alone.
    private static IEnumerable<Interval[]> SplitIntoCues(Interval[] words)
    {
        if (words.Length == 1
            || (words[^1].End - words[0].Start <= MaxCueSeconds && WrapLines(words).Split('\n').All(line => line.Length <= MaxLineLength)))
        {
            return [words];
        }

        int margin = Math.Max(1, words.Length / 3);
        int cut = Enumerable.Range(margin, words.Length - (2 * margin) + 1)
            .MaxBy(i => (Math.Round(words[i].Start - words[i - 1].End, 2), -Math.Abs((2 * i) - words.Length)));
        return SplitIntoCues(words[..cut]).Concat(SplitIntoCues(words[cut..]));
    }

    // One line, or two as even as the spaces allow.
    private static string WrapLines(Interval[] words)
    {
        string text = string.Join(' ', words.Select(word => word.Label));
        if (text.Length <= MaxLineLength || !text.Contains(' '))
        {
            return text;
        }

        int space = Enumerable.Range(0, text.Length).Where(i => text[i] == ' ').MinBy(i => Math.Abs((2 * i) + 1 - text.Length));
        return $"{text[..space]}\n{text[(space + 1)..]}";
    }

    private static string EscapeWebVtt(string text) => text
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .Replace("<", "&lt;", StringComparison.Ordinal)
        .Replace(">", "&gt;", StringComparison.Ordinal);

    // Where nothing can be escaped, "-->" would start a new cue.
    private static string ReplaceArrows(string text) => text.Replace("-->", "\u2192", StringComparison.Ordinal);

    private static long ToMilliseconds(double seconds) => (long)Math.Round(1000 * Math.Max(0, seconds));

    private static string FormatTimestamp(long milliseconds, char decimalSeparator) =>
        Invariant($"{milliseconds / 3_600_000:00}:{milliseconds / 60_000 % 60:00}:{milliseconds / 1000 % 60:00}{decimalSeparator}{milliseconds % 1000:000}");
}
