using System.Globalization;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>Finds the line numbers, time stamps and possible speaker labels at the starts of a transcript's lines.</summary>
internal static partial class TypedLineParser
{
    // With fewer lines than this, numbers count only if a label follows each.
    private const int MinNumberedLines = 3;

    // Lines that count up from a larger number than this may begin with years.
    private const int MaxFirstLineNumber = 999;

    private const RegexOptions Options = RegexOptions.ExplicitCapture;

    // A name has up to four words. Each begins with a capital or a letter that has no case, or is a number or a particle.
    private const string Capitalized = @"[\p{Lu}\p{Lo}][\w.'’-]{0,24}";
    private const string LaterWord =
        $@"(?:{Capitalized}|#?\d[\w.-]{{0,9}}|i\p{{Lu}}\w{{0,9}}|v[ao]n|d[aeiu]|de[lnr]|l[ae]|bin|al)";
    private const string Name = $@"(?<name>{Capitalized}(?: {LaterWord}){{0,3}}|\p{{Ll}}\w{{0,24}}(?: \d{{1,3}})?)";

    // A meeting's members may type their own names in lower case.
    private const string NameInAnyCase = $@"(?:{Name}|(?<name>\p{{Ll}}[\w.'’-]{{0,24}}(?: [\w.'’-]{{1,24}}){{0,2}}))";

    // A name may be in Markdown's bold or in square brackets, and a remark such as "(Guest)" may follow it.
    private const string Opening = @"\G(?:>> ?|[-–] ?)?\*{0,2}\[?";
    private const string Closing = @"\]?(?: ?\([^()\d]{1,30}\))?\*{0,2}";

    // A time before "pm" is spoken. When YouTube's transcript is copied, a stamp may run on into the same time in words.
    private const string Stamp = $@"(?:{TimeStamps.Bracketed}|{TimeStamps.F4}|(?<bare>{TimeStamps.Bare})"
        + @"(?:(?:[0-9]{1,2} (?:hour|minute|second)s?(?:, )?){1,3}|(?=:?(?:\s|$))(?! [AaPp]\.?[Mm]\b)))";

    /// <summary>Parses trimmed lines that are not blank. Stamps and line numbers are confirmed, but labels are not.</summary>
    public static TypedLine[] Parse(string[] texts, MarkupReport report)
    {
        TypedLine[] lines = [.. WithoutLineNumbers(texts, report).Select(text => ParseLine(text, allowsBareStamp: true))];
        foreach (bool followsLabel in (bool[])[false, true])
        {
            bool HasBareStamp(TypedLine line) => line.Stamp is { BareText: not null } && line.Stamp.FollowsLabel == followsLabel;
            if (!AreStamps([.. lines.Where(HasBareStamp)]))
            {
                lines = [.. lines.Select(line => HasBareStamp(line) ? ParseLine(line.Text, allowsBareStamp: false) : line)];
            }
        }

        return lines;
    }

    /// <summary>Parses a line in which only a label with a colon is looked for, such as a line of a subtitle.</summary>
    public static TypedLine ParseColonLabel(string text) => ColonLabelPattern().Match(text) is { Success: true } label
        ? new TypedLine(text, text[label.Length..]) { Label = new SpeakerLabel(label.Groups["name"].Value, LabelForm.Colon, 0) }
        : new TypedLine(text, text);

    private static TypedLine ParseLine(string text, bool allowsBareStamp)
    {
        int position = 0;
        LineStamp? stamp = null;
        Match Take(Regex pattern)
        {
            Match match = pattern.Match(text, position);
            if (!match.Success || (match.Groups["bare"].Success && !allowsBareStamp))
            {
                return Match.Empty;
            }

            stamp ??= StampOf(match, followsLabel: position > 0 || match.Groups["name"].Success);
            position += match.Length;
            return match;
        }

        SpeakerLabel? TakeLabel(Regex pattern, LabelForm form) =>
            Take(pattern) is { Success: true } match ? new SpeakerLabel(match.Groups["name"].Value, form, match.Index) : null;

        Take(StampPattern());
        SpeakerLabel? label = TakeLabel(ColonLabelPattern(), LabelForm.Colon)
            ?? TakeLabel(StampedLabelPattern(), LabelForm.Stamp)
            ?? TakeLabel(TabLabelPattern(), LabelForm.Colon)
            ?? TakeLabel(BracketOrDashLabelPattern(), LabelForm.BracketOrDash)
            ?? TakeLabel(QuestionOrAnswerPattern(), LabelForm.QuestionOrAnswer)
            ?? TakeLabel(LoneLabelPattern(), LabelForm.Alone);
        if (label is not null && stamp is null)
        {
            Take(StampPattern());
        }

        return new TypedLine(text, text[position..]) { Label = label, Stamp = stamp };
    }

    private static LineStamp? StampOf(Match match, bool followsLabel) => TimeStamps.SecondsOf(match.Groups["start"]) is { } start
        ? new LineStamp(
            start, TimeStamps.SecondsOf(match.Groups["end"]), match.Groups["bare"] is { Success: true } bare ? bare.Value : null,
            followsLabel)
        : null;

    // Lines may begin with times that are spoken. Times without brackets are stamps if one starts at zero, or if there are
    // several and one is set apart from the words.
    private static bool AreStamps(TypedLine[] lines) =>
        lines.Any(line => TimeStamps.StartsAtZero(line.Stamp!.BareText!)) || (lines.Length > 1 && lines.Any(IsSetApart));

    private static bool IsSetApart(TypedLine line)
    {
        string time = line.Stamp!.BareText!;
        bool startsSentence = line.Speech.Length == 0 || !char.IsLower(line.Speech[0]);
        return (startsSentence && (TimeStamps.HasHours(time) || time[0] == '0'))
            || (!line.Stamp.FollowsLabel && (line.Speech.Length == 0 || line.Label is not null))
            || line.Text.Contains($"  {time}", StringComparison.Ordinal)
            || line.Text.Contains('\t');
    }

    // Numbers are line numbers if at least half of the lines have one, and they count up by one or start again on a new page.
    private static string[] WithoutLineNumbers(string[] texts, MarkupReport report)
    {
        if (texts.Count(text => char.IsAsciiDigit(text[0])) * 2 < texts.Length)
        {
            return texts;
        }

        Match[] matches = [.. texts.Select(text => LineNumberPattern().Match(text))];
        int[] numbers = [.. from match in matches where match.Success select NumberOf(match)];
        string[] rests = [.. texts.Zip(matches, (text, match) => text[match.Length..]).Where(rest => rest.Length > 0)];
        bool countUp = numbers.Zip(numbers.Skip(1)).All(pair => pair.Second == pair.First + 1 || pair is ( > 1, 1));
        bool areEnough = numbers.Length >= MinNumberedLines
            || (numbers.Length > 1 && rests.Count(HasColonLabel) >= numbers.Length);
        if (!countUp || !areEnough || numbers.Length * 2 < texts.Length || numbers[0] > MaxFirstLineNumber
            || rests.Count(rest => rest.Any(char.IsLetter)) * 2 < numbers.Length)
        {
            return texts;
        }

        report.LineNumberCount += numbers.Length;
        return rests;
    }

    private static bool HasColonLabel(string text) => ColonLabelPattern().IsMatch(text) || TabLabelPattern().IsMatch(text);

    private static int NumberOf(Match lineNumber) => int.Parse(lineNumber.Groups["number"].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(?<number>[0-9]{1,5})[.):]?(?:\s+|$)", Options)]
    private static partial Regex LineNumberPattern();

    [GeneratedRegex($@"\G\*{{0,2}}{Stamp}\*{{0,2}}(?:\s*[:|–-](?=\s|$))?\s*", Options)]
    private static partial Regex StampPattern();

    // White space must follow the colon, since some spellings mark a long vowel with one. Chinese and Japanese have their own.
    [GeneratedRegex(
        $@"{Opening}{NameInAnyCase}{Closing}(?: ?{TimeStamps.Bracketed})?[ \u00A0]?(?::\*{{0,2}}(?:\s+|$)|：\s*)", Options)]
    private static partial Regex ColonLabelPattern();

    // After a wide gap or a bracket, a stamp at the end of the line can follow any name that a meeting's member has chosen.
    [GeneratedRegex(
        $@"{Opening}{Name}(?<!\.){Closing}(?>\s+)(?:[-–|] )?(?:{TimeStamps.Bracketed}(?:\s+|$)|(?<bare>{TimeStamps.Bare}):?$)"
        + $@"|{Opening}{Name}(?<!\.){Closing}(?>\s{{2,}}|\t)(?<bare>{TimeStamps.Bare})\s+"
        + $@"|{Opening}(?<name>\p{{L}}[^\t:?!\[\]]{{0,60}}?)(?<![.,\s]){Closing}"
        + $@"(?>\s{{2,}}|\t|(?<=\]) )(?<bare>{TimeStamps.Bare})$",
        Options)]
    private static partial Regex StampedLabelPattern();

    [GeneratedRegex($@"{Opening}{Name}(?<!\.){Closing} ?\t\s*", Options)]
    private static partial Regex TabLabelPattern();

    [GeneratedRegex($@"\G(?:[\[(<]{Name}[\])>](?:\s+|$)|{Name}(?<!\.) [-–—]\s+)", Options)]
    private static partial Regex BracketOrDashLabelPattern();

    [GeneratedRegex(@"\G(?<name>[QA])(?:\.\s+|\s{2,})", Options)]
    private static partial Regex QuestionOrAnswerPattern();

    [GeneratedRegex($@"\G\*{{0,2}}{Name}(?<!\.)\*{{0,2}}$", Options)]
    private static partial Regex LoneLabelPattern();
}
