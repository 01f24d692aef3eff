using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>
/// Parses transcripts in interview style, which have timestamps and a label such as <c>Ann:</c> before each turn.
/// </summary>
internal static partial class SpeakerTurnParser
{
    /// <summary>
    /// Returns each turn's speaker and its text without label or timestamps. A sentence too can begin with a word and a colon, so
    /// labels count only if the first line and at least one other have one. Otherwise the result is one turn without a speaker.
    /// </summary>
    public static (string? Speaker, string Text)[] Parse(string transcript)
    {
        if (!transcript.Contains(':'))
        {
            return [(null, transcript)];
        }

        string text = TimestampPattern().Replace(transcript, " ").TrimStart();
        MatchCollection labels = SpeakerLabelPattern().Matches(text);
        if (labels.Count < 2 || labels[0].Index != 0)
        {
            return [(null, text)];
        }

        var turns = new (string? Speaker, string Text)[labels.Count];
        for (int turn = 0; turn < turns.Length; turn++)
        {
            Match label = labels[turn];
            int start = label.Index + label.Length;
            int end = turn + 1 < labels.Count ? labels[turn + 1].Index : text.Length;
            turns[turn] = (label.Groups[1].Value, text[start..end]);
        }

        return turns;
    }

    // Matches up to three words and a colon at the start of a line. Each word begins with a capital or a letter that has no
    // case; the second and third may also begin with a digit.
    [GeneratedRegex(
        @"^[ \t]*([\p{Lu}\p{Lo}][\w.'’-]{0,24}(?: [\p{Lu}\p{Lo}\d][\w.'’-]{0,24}){0,2})[ \t]*:(?!\d)", RegexOptions.Multiline)]
    private static partial Regex SpeakerLabelPattern();

    // Matches a time in brackets, or a bare time with seconds. A bare time without seconds is a time of day, and is spoken.
    [GeneratedRegex(@"[\[(]\d{1,3}(?::\d\d){1,2}(?:[.,]\d{1,3})?[\])]|(?<![\d:])\d{1,2}:\d\d:\d\d(?:[.,]\d{1,3})?")]
    private static partial Regex TimestampPattern();
}
