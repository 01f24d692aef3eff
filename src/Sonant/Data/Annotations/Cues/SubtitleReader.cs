using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>One subtitle as its file has it.</summary>
/// <param name="Start">When it appears, in seconds.</param>
/// <param name="End">When it disappears, in seconds.</param>
/// <param name="Settings">What follows the times and places it on the screen, such as <c>align:start</c>.</param>
/// <param name="Lines">The lines that are not blank, with their markup.</param>
internal sealed record SubtitleBlock(double Start, double End, string Settings, List<string> Lines);

/// <summary>
/// Reads SubRip, WebVTT and YouTube's SubViewer. A subtitle is found by its line of times, since files that were edited by hand
/// often lack numbers or blank lines.
/// </summary>
internal static partial class SubtitleReader
{
    private const int MaxLinesToDetect = 10;

    // Roll-up captions show up to four lines, of which all but the last have been shown before.
    private const int MaxRepeatedLines = 3;

    // Between two rolling captions, YouTube shows the finished line alone for 10 ms.
    private const double MaxTransitionSeconds = 0.05;

    public static bool IsWebVtt(AnnotationSource source) => source.FirstLineFields is ["WEBVTT", ..];

    public static bool IsSubRip(AnnotationSource source, bool hasExtension) =>
        (source.Lines is [{ Text: "1" }, var second, ..] && second.Text.Contains("-->", StringComparison.Ordinal))
        || source.Lines.Take(hasExtension ? int.MaxValue : MaxLinesToDetect).Any(line => IsTimesAlone(line.Text));

    public static IReadOnlyList<Annotation> Read(AnnotationSource source) =>
        CueAnnotation.Create(source, ReadBlocks(source).SelectMany(SubtitleMarkup.CuesOf));

    /// <summary>The subtitles that have text, in the file's order, without the lines that rolling captions repeat.</summary>
    public static List<SubtitleBlock> ReadBlocks(AnnotationSource source)
    {
        TextLine[] lines = [.. source.RawLines.Select(line => line with { Text = line.Text.Trim() })];
        bool isWebVtt = IsWebVtt(source);
        List<SubtitleBlock> blocks = [];
        bool isNumbered = false;
        bool isInComment = false;
        int lastText = -1;
        for (int i = 0; i < lines.Length; i++)
        {
            string text = lines[i].Text;
            if (text.Length == 0)
            {
                isInComment = false;
            }
            else if (ParseTimes(lines[i], source.Name) is { } block)
            {
                if (blocks.Count == 0)
                {
                    isNumbered = lastText >= 0 && IsNumber(lines[lastText].Text);
                }
                else if (lastText >= 0 && IsIdentifier(source.RawLines, lastText, i, isNumbered))
                {
                    blocks[^1].Lines.RemoveAt(blocks[^1].Lines.Count - 1);
                }

                blocks.Add(block);
                isInComment = false;
                lastText = -1;
            }
            else
            {
                isInComment |= isWebVtt && i > 0 && lines[i - 1].Text.Length == 0 && CommentStartPattern().IsMatch(text);
                lastText = isInComment ? -1 : i;
                if (!isInComment && blocks.Count > 0)
                {
                    blocks[^1].Lines.Add(text);
                }
            }
        }

        if (blocks.Count == 0 && !isWebVtt)
        {
            throw MalformedTimes(source.Name, source.Lines.ElementAtOrDefault(1));
        }

        if (!isWebVtt && !isNumbered)
        {
            MarkNamesAsVoices(blocks);
        }

        RemoveRollingRepeats(blocks);
        blocks.RemoveAll(block => block.Lines.Count == 0);
        return blocks;
    }

    private static bool IsTimesAlone(string line) => TimesPattern().Match(line) is { Success: true } times
        && times.Length == line.Length;

    private static bool IsNumber(string line) => line.Trim().All(char.IsAsciiDigit);

    // Whether the last line of text before a line of times names the new subtitle, and so is no part of the one before.
    private static bool IsIdentifier(List<TextLine> lines, int candidate, int times, bool isNumbered)
    {
        string before = lines[candidate - 1].Text.Trim();
        bool touchesTimes = candidate + 1 == times;
        if (IsNumber(lines[candidate].Text) && isNumbered)
        {
            return touchesTimes || before.Length == 0;
        }

        return touchesTimes && before.Length == 0;
    }

    // Gives a subtitle with the line's times, or null if the line is text.
    private static SubtitleBlock? ParseTimes(TextLine line, string path)
    {
        Match times = TimesPattern().Match(line.Text);
        if (!times.Success)
        {
            return DamagedTimesPattern().IsMatch(line.Text) ? throw MalformedTimes(path, line) : null;
        }

        double start = ClockTime.Parse(times.Groups["start"].Value);
        double end = ClockTime.Parse(times.Groups["end"].Value);
        Interval rest = AnnotationFields.ParseInterval(start, end, line.Text[times.Length..], path, line.Number);
        return new SubtitleBlock(start, end, times.Groups["settings"].Value.Trim(), rest.Label.Length > 0 ? [rest.Label] : []);
    }

    private static InputException MalformedTimes(string path, TextLine line) => new(
        path,
        $"the times of a subtitle cannot be read from {AnnotationFields.QuoteForMessage(line.Text ?? "")}",
        "write them as in '00:01:02,500 --> 00:01:04,000'",
        line.Number);

    // A transcript from Microsoft Teams has the speaker's name on the first of each subtitle's lines.
    private static void MarkNamesAsVoices(List<SubtitleBlock> blocks)
    {
        if (blocks.TrueForAll(block => block.Lines is [var first, _] && NamePattern().IsMatch(first)))
        {
            foreach (List<string> lines in blocks.Select(block => block.Lines))
            {
                lines[1] = $"<v {lines[0]}>{lines[1]}";
                lines.RemoveAt(0);
            }
        }
    }

    // Captions are rolling if most of them start with the last lines of the one before. Equal subtitles are no evidence of it,
    // since a speaker may say the same thing twice.
    private static void RemoveRollingRepeats(List<SubtitleBlock> blocks)
    {
        string[][] texts = [.. blocks.Select(block => block.Lines.Select(SubtitleMarkup.RemoveTags).ToArray())];
        int[] repeats = [.. texts.Select((text, i) => i == 0 ? 0 : CountRepeatedLines(texts[i - 1], text))];
        bool Rolls(int i) =>
            repeats[i] > 0 && (repeats[i] < texts[i].Length || blocks[i].End - blocks[i].Start <= MaxTransitionSeconds);

        if (2 * Enumerable.Range(0, blocks.Count).Count(Rolls) < blocks.Count)
        {
            return;
        }

        for (int i = 0; i < blocks.Count; i++)
        {
            blocks[i].Lines.RemoveRange(0, repeats[i]);
        }
    }

    private static int CountRepeatedLines(string[] previous, string[] next)
    {
        int count = Math.Min(MaxRepeatedLines, Math.Min(previous.Length, next.Length));
        while (count > 0 && !previous.AsSpan(^count..).SequenceEqual(next.AsSpan(0, count)))
        {
            count--;
        }

        return count;
    }

    // SubViewer has a comma in place of the arrow, and always gives hours and milliseconds.
    [GeneratedRegex($@"^(?<start>{ClockTime.Pattern})(?:\s*-{{1,2}}>\s*|(?<=:\d\d:\d\d\.\d\d\d),)(?<end>{ClockTime.Pattern})"
        + @"(?!\S)(?<settings>(?:\s+(?:align|line|position|size|vertical|region|[XY][12]):\S+)*)")]
    private static partial Regex TimesPattern();

    [GeneratedRegex(@"^-?\d+:\S*\s*-->|^\S*\s*-->\s*\d+:\d")]
    private static partial Regex DamagedTimesPattern();

    [GeneratedRegex(@"^\p{Lu}[\w'’-]*(?:[.,]? \(?[\p{Lu}\d][\w'’-]*\)?){0,4}$")]
    private static partial Regex NamePattern();

    [GeneratedRegex(@"^(?:NOTE(?:\s|$)|STYLE$|REGION$)")]
    private static partial Regex CommentStartPattern();
}
