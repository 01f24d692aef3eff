namespace Sonant.Annotations;

/// <summary>One subtitle: a line or two of text, and when it is shown, in milliseconds.</summary>
internal readonly record struct SubtitleCue(string UtteranceId, long StartMs, long EndMs, string Text);

/// <summary>Groups timed words into subtitles that are short enough to read, breaking at pauses.</summary>
internal static class SubtitleCues
{
    private const int MaxLineLength = 42;
    private const double MinPauseSeconds = 0.5;
    private const double MaxCueSeconds = 7;

    /// <summary>The cues for the first tier of each annotation. Each utterance starts where the one before it ends.</summary>
    public static IEnumerable<SubtitleCue> Create(IEnumerable<Annotation> annotations)
    {
        double offsetSeconds = 0;
        foreach (Annotation annotation in annotations)
        {
            foreach (Interval[] words in SplitAtPauses(annotation.Tiers[0].Intervals).SelectMany(SplitIntoCues))
            {
                long start = ToMilliseconds(offsetSeconds + words[0].Start);
                long end = Math.Max(start + 1, ToMilliseconds(offsetSeconds + words[^1].End));
                yield return new SubtitleCue(annotation.Id, start, end, WrapLines(words));
            }

            offsetSeconds += Math.Max(annotation.Duration, AnnotationFields.EndTimeOf(annotation.Tiers));
        }
    }

    // Gives the phrases, which are the runs of words between pauses. Any white space inside a label becomes one space.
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
    // Of pauses that are equal to a hundredth of a second, the one nearest the middle is taken.
    private static IEnumerable<Interval[]> SplitIntoCues(Interval[] words)
    {
        if (words.Length == 1 || FitsOneCue(words))
        {
            return [words];
        }

        double PauseBefore(int word) => Math.Round(words[word].Start - words[word - 1].End, 2);
        int DistanceFromMiddle(int word) => Math.Abs((2 * word) - words.Length);

        int minWordsPerPart = Math.Max(1, words.Length / 3);
        IEnumerable<int> candidates = Enumerable.Range(minWordsPerPart, words.Length - (2 * minWordsPerPart) + 1);
        int cut = candidates.MaxBy(word => (PauseBefore(word), -DistanceFromMiddle(word)));
        return SplitIntoCues(words[..cut]).Concat(SplitIntoCues(words[cut..]));
    }

    private static bool FitsOneCue(Interval[] words) =>
        words[^1].End - words[0].Start <= MaxCueSeconds && WrapLines(words).Split('\n').All(line => line.Length <= MaxLineLength);

    // Puts the words on one line if they fit, or else on two that are as even as the spaces allow.
    private static string WrapLines(Interval[] words)
    {
        string text = string.Join(' ', words.Select(word => word.Label));
        if (text.Length <= MaxLineLength || !text.Contains(' '))
        {
            return text;
        }

        IEnumerable<int> spaces = Enumerable.Range(0, text.Length).Where(i => text[i] == ' ');
        int middleSpace = spaces.MinBy(i => Math.Abs((2 * i) + 1 - text.Length));
        return $"{text[..middleSpace]}\n{text[(middleSpace + 1)..]}";
    }

    private static long ToMilliseconds(double seconds) => (long)Math.Round(1000 * Math.Max(0, seconds));
}
