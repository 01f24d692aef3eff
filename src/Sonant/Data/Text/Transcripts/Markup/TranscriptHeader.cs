using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>Finds the lines of a transcript that describe it: a title and header block, notices and a footer.</summary>
internal static partial class TranscriptHeader
{
    private const int MaxHeaderLines = 30, MaxTitleWords = 14, MaxLinesCompared = 300;

    // Nothing can be said before a stamp at less than the first time, and little before one at less than the second.
    private const double NoSpeechSeconds = 1, LittleSpeechSeconds = 10;

    private const RegexOptions Options = RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>
    /// Returns the lines after the header, with their labels confirmed. The title of a story or a poem is read aloud, so a title
    /// counts only before a label or a stamp, or if it says that this is a transcript.
    /// </summary>
    public static TypedLine[] ConfirmBody(TypedLine[] lines)
    {
        int declaredCount = CountDeclaredLines(lines);
        int titleEnd = declaredCount;
        bool isTitleLike = true;

        // A title may look like a name alone on its line, so several starts are tried.
        for (; titleEnd < Math.Min(lines.Length, MaxHeaderLines); titleEnd++)
        {
            TypedLine line = lines[titleEnd];
            if (line.HasHeading && MayStartBody(line, isTitleLike, hasDeclaredLines: declaredCount > 0))
            {
                // Only the start of a long transcript is needed to tell whether this line's heading is one.
                TypedLine[] start = SpeakerLabels.Confirm([.. lines.Skip(titleEnd).Take(MaxLinesCompared)]);
                if (start[0].Stamp is not null
                    || (start[0].Label is not null && (titleEnd == declaredCount || SpeakerLabels.AreDialogue(start))))
                {
                    return SpeakerLabels.Confirm(lines[titleEnd..]);
                }
            }

            if (line.Stamp is not null)
            {
                break;
            }

            isTitleLike &= IsTitleLike(line.Text) || (titleEnd > 0 && ListHeadingPattern().IsMatch(lines[titleEnd - 1].Text));
        }

        return SpeakerLabels.Confirm(lines[declaredCount..]);
    }

    /// <summary>Whether a line is a program's notice. Some are recognised only if the transcript has labels or stamps.</summary>
    public static bool IsNotice(string text, bool isLastLine, bool hasHeadings) =>
        ((isLastLine || text[0] is '(' or '[') && CreditPattern().IsMatch(text))
        || (hasHeadings && NoticePattern().IsMatch(text));

    private static bool MayStartBody(TypedLine line, bool followsTitle, bool hasDeclaredLines) =>
        line.Stamp?.Start < NoSpeechSeconds
        || (followsTitle && (line.Label is not null || hasDeclaredLines || line.Stamp?.Start < LittleSpeechSeconds));

    // Counts the lines up to the last that declares itself a part of a header, such as "Transcript of tape 4" or "Date: 3 May".
    private static int CountDeclaredLines(TypedLine[] lines)
    {
        int count = 0, fieldCount = 0;
        for (int i = 0; i < Math.Min(lines.Length - 1, MaxHeaderLines); i++)
        {
            string text = lines[i].Text;
            bool isField = FieldPattern().IsMatch(text) || NamesParticipant(lines[i], followsField: fieldCount > 0);
            fieldCount += isField ? 1 : 0;
            if (DeclaredTitlePattern().IsMatch(text) || (isField && (fieldCount > 1 || count > 0 || HasTurn(lines[i + 1]))))
            {
                count = i + 1;
            }
            else if (!isField && (lines[i].Stamp is not null || HasTurn(lines[i]) || !IsTitleLike(text)))
            {
                break;
            }
        }

        return count;
    }

    private static bool HasTurn(TypedLine line) => line.Label is { Form: not LabelForm.Alone } || line.Stamp is not null;

    // "Interviewer: Ann Bell" is a field of the header, whereas "Interviewer: Hello." is a turn.
    private static bool NamesParticipant(TypedLine line, bool followsField) =>
        line is { Label.Form: LabelForm.Colon, Stamp: null } && SpeakerLabels.IsRole(line.Label.Name)
        && PersonPattern().IsMatch(line.Speech) && (followsField || line.Speech.Contains(' '));

    private static bool IsTitleLike(string text) => DescriptionPattern().IsMatch(text) || IsShortPhrase(text);

    private static bool IsShortPhrase(string text) =>
        text.AsSpan().Count(' ') < MaxTitleWords
        && (!char.IsLower(text[0]) || text.Any(character => char.IsDigit(character) || character is '_' or '.'))
        && text.AsSpan().TrimEnd("\"'”’)") is not [.., '.' or '?' or '!' or ',' or '…' or '。' or '？' or '！'];

    [GeneratedRegex(
        @"^\W{0,3}((interview|recording|meeting|audio|session|start|end|file|participant) )?(title|date|date and time|time|place"
        + @"|location|venue|duration|length|file|file ?name|name|id|number|code|project|study|topic|subject|language"
        + @"|participants|speakers|present|attendees|transcriber|transcriptionist|(transcribed|recorded|interviewed) (by|on|at)"
        + @"|(date|place|location|length|duration) of \w+|datum|dauer|ort|lieu|durée|fecha)\*{0,2} ?[:\t]",
        Options)]
    private static partial Regex FieldPattern();

    [GeneratedRegex(
        @"^\W{0,3}(((interview|meeting|audio|video) )?(transcript|transcription|transkript)"
        + @"( (of|for|from) .{1,80}| ?[:#–—-].{0,80})?"
        + @"|(interview|recording|focus group|tape)( (no\.? |#)?\w?\d+\b.{0,60}| with .{1,60}|: .{1,60})|audio file)(?<![.?!,])$",
        Options)]
    private static partial Regex DeclaredTitlePattern();

    [GeneratedRegex(@"^(interview(ed)?|recorded|transcri(pt|ption|bed)|this (\w+ )?(transcript|interview was))\b", Options)]
    private static partial Regex DescriptionPattern();

    // Matches a heading whose next line is a list in any case and of any length.
    [GeneratedRegex(@"^(summary keywords|keywords|speakers|attendees|participants):?$", Options)]
    private static partial Regex ListHeadingPattern();

    [GeneratedRegex(@"^(\p{Lu}[\w.'’-]{0,24} ){0,3}\p{Lu}[\w'’-]{0,24}( \(\w{1,12}\))?$", RegexOptions.ExplicitCapture)]
    private static partial Regex PersonPattern();

    [GeneratedRegex(
        @"^\W{0,3}(transcribed|transcript(ion)?( (generated|created|provided|prepared))?)"
        + @" (by|with):? (http|www|(?-i:\P{Ll})).{0,80}$",
        Options)]
    private static partial Regex CreditPattern();

    [GeneratedRegex(
        @"^([^:.?!]{0,60}((started|stopped) transcription|(joined|left) the meeting)|page \d+( of \d+)?"
        + @"|part \d+ of \d+ ends.{0,12}"
        + @"|(meeting|transcription) ended after [\d:]+\W{0,4}|this (\w+ )?transcript was (computer )?generated.{0,160}"
        + @"|\W{0,4}(end|start|beginning) of (the )?(transcript|transcription|interview|recording|audio|tape|file)[\W\d]{0,16})$",
        Options)]
    private static partial Regex NoticePattern();
}
