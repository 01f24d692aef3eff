using System.Text;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// Reads CHAT, the format of CLAN, CHILDES and TalkBank. Only the main tiers (<c>*CHI:</c>) hold speech. Headers (<c>@</c>) and
/// dependent tiers (<c>%</c>) are skipped.
/// </summary>
internal static partial class ChatReader
{
    private const int MaxLinesToDetect = 10;
    private const double MillisecondsPerSecond = 1000;

    public static bool Matches(AnnotationSource source, bool hasExtension) =>
        source.Lines.Take(MaxLinesToDetect).Any(line => SignaturePattern().IsMatch(line.Text))
        || (hasExtension && source.Lines.Any(line => MainTierPattern().IsMatch(line.Text)));

    public static IReadOnlyList<Annotation> Read(AnnotationSource source) => CueAnnotation.Create(
        source, JoinContinuationLines(source).Where(tier => tier.Text[0] == '*').SelectMany(tier => CuesOf(tier, source.Name)));

    // CLAN starts a continuation line with a tab. Editors change or drop it, so any line that starts no tier counts as one.
    private static IEnumerable<TextLine> JoinContinuationLines(AnnotationSource source)
    {
        List<(int Number, StringBuilder Text)> tiers = [];
        foreach (TextLine line in source.RawLines.Where(line => !string.IsNullOrWhiteSpace(line.Text)))
        {
            if (tiers.Count == 0 || TierStartPattern().IsMatch(line.Text))
            {
                tiers.Add((line.Number, new StringBuilder(line.Text.Trim())));
            }
            else
            {
                tiers[^1].Text.Append(' ').Append(line.Text.Trim());
            }
        }

        return tiers.Select(tier => new TextLine(tier.Number, tier.Text.ToString()));
    }

    private static IEnumerable<Cue> CuesOf(TextLine tier, string path)
    {
        Match head = MainTierPattern().Match(tier.Text);
        if (!head.Success)
        {
            throw new InputException(path, "the CHAT line names no speaker", "start it as in '*CHI:' and a tab", tier.Number);
        }

        string text = tier.Text[head.Length..];
        MatchCollection bullets = BulletPattern().Matches(text);
        double? start = bullets.Count > 0 ? ClockTime.Parse(bullets[0].Groups["start"].Value) / MillisecondsPerSecond : null;
        double? end = bullets.Count > 0 ? ClockTime.Parse(bullets[^1].Groups["end"].Value) / MillisecondsPerSecond : null;
        return ChatMarkup.SpokenParts(head.Groups["speaker"].Value, BulletPattern().Replace(text, " "))
            .Select(part => new Cue(part.Speaker, part.Text, start, end >= start ? end : null));
    }

    [GeneratedRegex(@"^(?:@Begin$|@UTF8$|@Participants:|\*[A-Z][A-Z0-9]{1,6}:\t)")]
    private static partial Regex SignaturePattern();

    [GeneratedRegex(@"^[*%@]|^\s+(?:[*%][\w-]+:\s|@[A-Z])")]
    private static partial Regex TierStartPattern();

    [GeneratedRegex(@"^\*(?<speaker>[^\s:]+) ?:")]
    private static partial Regex MainTierPattern();

    // A bullet has two times in milliseconds between NAK characters. Copies have a visible bullet or nothing in their place, and
    // old files name the recording first, as in %snd:"story"_100_2900.
    [GeneratedRegex(@"(?:[\x15•·](?:%\w+:""[^""\x15]*""_)?|(?<![^\s.?!]))"
        + @"(?<start>[0-9]{1,9})_(?<end>[0-9]{1,9})-?(?:[\x15•·]|(?!\S))")]
    private static partial Regex BulletPattern();
}
