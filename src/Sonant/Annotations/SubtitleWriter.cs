using static System.FormattableString;

namespace Sonant.Annotations;

/// <summary>Writes SubRip and WebVTT. Utterances are laid end to end, as if their recordings were joined.</summary>
internal static class SubtitleWriter
{
    private const int LineLength = 42;
    private const double PauseSeconds = 0.5;
    private const double CueSeconds = 7;

    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations, bool webVtt)
    {
        writer.Write(webVtt ? "WEBVTT\n\n" : "");
        double offset = 0;
        int number = 0;
        foreach (Annotation annotation in annotations)
        {
            foreach (Interval[] cue in Phrases(annotation.Tiers[0].Intervals).SelectMany(Cues))
            {
                number++;
                long start = Milliseconds(offset + cue[0].Start), end = Math.Max(start + 1, Milliseconds(offset + cue[^1].End));

                // The number leads, since ffmpeg drops a cue whose identifier starts with NOTE.
                string id = webVtt ? "/" + WithoutArrows(Fields.Token(annotation.Id)) : "";
                string text = webVtt ? Escape(Wrap(cue)) : WithoutArrows(Wrap(cue));
                char point = webVtt ? '.' : ',';
                writer.Write(Invariant($"{number}{id}\n{Clock(start, point)} --> {Clock(end, point)}\n{text}\n\n"));
            }

            offset += Math.Max(annotation.Duration, Fields.End(annotation.Tiers));
        }
    }

    // The runs of words between pauses, each word on one line.
    private static IEnumerable<Interval[]> Phrases(IReadOnlyList<Interval> words)
    {
        var phrase = new List<Interval>();
        for (int i = 0; i < words.Count; i++)
        {
            phrase.Add(words[i] with { Label = string.Join(' ', Fields.Words(words[i].Label)) });
            if (i + 1 == words.Count || Fields.Round(words[i + 1].Start - words[i].End) >= PauseSeconds)
            {
                yield return [.. phrase];
                phrase.Clear();
            }
        }
    }

    // A phrase too long for one cue is cut at the longest pause in its middle third, so that no word is left alone.
    private static IEnumerable<Interval[]> Cues(Interval[] words)
    {
        if (words.Length == 1
            || (words[^1].End - words[0].Start <= CueSeconds && Wrap(words).Split('\n').All(line => line.Length <= LineLength)))
        {
            return [words];
        }

        int margin = Math.Max(1, words.Length / 3);
        int cut = Enumerable.Range(margin, words.Length - (2 * margin) + 1)
            .MaxBy(i => (Math.Round(words[i].Start - words[i - 1].End, 2), -Math.Abs((2 * i) - words.Length)));
        return Cues(words[..cut]).Concat(Cues(words[cut..]));
    }

    // One line, or two as even as the spaces allow.
    private static string Wrap(Interval[] words)
    {
        string text = string.Join(' ', words.Select(word => word.Label));
        if (text.Length <= LineLength || !text.Contains(' '))
        {
            return text;
        }

        int space = Enumerable.Range(0, text.Length).Where(i => text[i] == ' ').MinBy(i => Math.Abs((2 * i) + 1 - text.Length));
        return $"{text[..space]}\n{text[(space + 1)..]}";
    }

    private static string Escape(string text) => text
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .Replace("<", "&lt;", StringComparison.Ordinal)
        .Replace(">", "&gt;", StringComparison.Ordinal);

    // Where nothing can be escaped, "-->" would start a new cue.
    private static string WithoutArrows(string text) => text.Replace("-->", "\u2192", StringComparison.Ordinal);

    private static long Milliseconds(double seconds) => (long)Math.Round(1000 * Math.Max(0, seconds));

    private static string Clock(long time, char point) =>
        Invariant($"{time / 3_600_000:00}:{time / 60_000 % 60:00}:{time / 1000 % 60:00}{point}{time % 1000:000}");
}
