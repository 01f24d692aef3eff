namespace Sonant.Annotations;

/// <summary>Groups timed words into subtitles that are short enough to read, breaking at pauses.</summary>
internal static class SubtitleCues
{
    private const int MaxLineLength = 42;
    private const double MinPauseSeconds = 0.5;
    private const double MaxCueSeconds = 7;

    /// <summary>
    /// The subtitles for an annotation's first kind of tier, as plain text in time order. The words of an alignment are given as
    /// they were typed in its transcript, and any other labels are separated by spaces.
    /// </summary>
    public static IEnumerable<SubtitleBlock> Create(Annotation annotation)
    {
        if (TypedPassagesOf(annotation) is { } passages)
        {
            return passages.SelectMany(words => Group(words, isTyped: true)).OrderBy(block => block.Start);
        }

        IReadOnlyList<Interval> labels = OutputTiers.MergeSpeakers(annotation).Tiers[0].Intervals;
        return Group([.. labels.Select(label => label with { Label = CollapseSpaces(label.Label + " ") })], isTyped: false);
    }

    // The words of each passage, labelled with their typed text. Null unless the tiers hold the words of a known transcript.
    private static List<List<Interval>>? TypedPassagesOf(Annotation annotation)
    {
        if (annotation.TranscriptPassages.Count == 0 || !annotation.Tiers[0].IsKind(Tier.Words))
        {
            return null;
        }

        Tier[] tiers = [.. annotation.Tiers.Where(tier => tier.IsKind(Tier.Words))];
        ILookup<string?, string> textsBySpeaker = annotation.TranscriptPassages.ToLookup(cue => cue.Speaker, cue => cue.Text);
        List<List<Interval>> passages = [];
        foreach (Tier tier in tiers)
        {
            // A tier is not named after its speaker if no other speaker's words were aligned.
            IEnumerable<string> texts = tiers is [{ Speaker: null }]
                ? annotation.TranscriptPassages.Select(cue => cue.Text)
                : textsBySpeaker[tier.Speaker];
            if (new SubtitleWordLocator([.. texts]).Locate(tier.Intervals) is not { } words)
            {
                return null;
            }

            passages.AddRange(SplitIntoPassages(words));
        }

        return passages;
    }

    private static List<List<Interval>> SplitIntoPassages(List<LocatedWord> words)
    {
        List<List<Interval>> passages =
        [
            .. words
                .GroupBy(word => word.TextIndex, word => word.Word with { Label = CollapseSpaces(word.Typed) })
                .Select(passage => passage.ToList()),
        ];

        // A recogniser that times each word gives a passage for each, and those would be too short to read.
        bool isWordByWord = passages.Count > 2 && passages.All(passage => passage.Count == 1);
        return isWordByWord ? [[.. passages.Select(passage => WithSpaceAfter(passage[0]))]] : passages;
    }

    // Chinese and Japanese have no spaces between words.
    private static Interval WithSpaceAfter(Interval word) =>
        word.Label[^1] is ' ' or (>= '\u3000' and <= '\u9FFF') or (>= '\uFF00' and <= '\uFF65')
            ? word
            : word with { Label = word.Label + " " };

    private static string CollapseSpaces(string text)
    {
        // A no-break space is kept, since it was typed to hold two things together.
        string[] parts = text.Split([' ', '\t', '\r', '\n', '\f', '\v', '\u0085', '\u2028', '\u2029']);
        string collapsed = string.Join(' ', parts.Where(part => part.Length > 0));
        return parts[^1].Length == 0 ? collapsed + " " : collapsed;
    }

    // In this method and those below, a word's label ends in a space if there is one between it and the next word.
    private static IEnumerable<SubtitleBlock> Group(List<Interval> words, bool isTyped) =>
        from phrase in SplitAtPauses(words)
        from cue in SplitIntoCues(phrase, isTyped)
        select new SubtitleBlock(cue[0].Start, cue[^1].End, Settings: "", WrapLines(cue));

    // Gives the phrases, which are the runs of words between pauses.
    private static IEnumerable<Interval[]> SplitAtPauses(List<Interval> words)
    {
        int first = 0;
        for (int next = 1; next <= words.Count; next++)
        {
            if (next == words.Count || AnnotationFields.RoundSeconds(words[next].Start - words[next - 1].End) >= MinPauseSeconds)
            {
                yield return [.. words[first..next]];
                first = next;
            }
        }
    }

    // A phrase too long for one cue is cut in its middle third, so that no word is left alone: at the end of a typed sentence, or
    // else at the longest pause. Of pauses that are equal to a hundredth of a second, the one nearest the middle is taken.
    private static IEnumerable<Interval[]> SplitIntoCues(Interval[] words, bool isTyped)
    {
        if (words.Length == 1 || FitsOneCue(words))
        {
            return [words];
        }

        bool StartsSentence(int word) => isTyped && SubtitleWordLocator.EndsSentence(words[word - 1].Label);
        double PauseBefore(int word) => Math.Round(words[word].Start - words[word - 1].End, 2);
        int DistanceFromMiddle(int word) => Math.Abs((2 * word) - words.Length);

        int minWordsPerPart = Math.Max(1, words.Length / 3);
        IEnumerable<int> candidates = Enumerable.Range(minWordsPerPart, words.Length - (2 * minWordsPerPart) + 1);
        int cut = candidates.MaxBy(word => (StartsSentence(word), PauseBefore(word), -DistanceFromMiddle(word)));
        return SplitIntoCues(words[..cut], isTyped).Concat(SplitIntoCues(words[cut..], isTyped));
    }

    private static bool FitsOneCue(Interval[] words) =>
        words[^1].End - words[0].Start <= MaxCueSeconds && WrapLines(words).All(line => line.Length <= MaxLineLength);

    // Puts the words on one line if they fit, or else on two that are as even as the spaces and the ends of words allow.
    private static List<string> WrapLines(Interval[] words)
    {
        string text = string.Concat(words.Select(word => word.Label)).TrimEnd();
        List<int> breaks = [.. Enumerable.Range(0, text.Length).Where(i => text[i] == ' ')];
        int end = 0;
        foreach (Interval word in words.SkipLast(1))
        {
            end += word.Label.Length;
            if (!word.Label.EndsWith(' '))
            {
                breaks.Add(end);
            }
        }

        if (text.Length <= MaxLineLength || breaks.Count == 0)
        {
            return [text];
        }

        int middle = breaks.MinBy(i => Math.Abs((2 * i) + 1 - text.Length));
        return [text[..middle], text[middle..].TrimStart()];
    }
}
