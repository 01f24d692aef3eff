using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>The layout of an interview's transcript: a name and a colon before each turn, and time stamps.</summary>
internal static partial class SpeakerTurnParser
{
    /// <summary>
    /// The text without names and stamps, turn by turn. Names count only if the first line has one and so has another, since a
    /// sentence too can begin with a word and a colon.
    /// </summary>
    public static (string? Speaker, string Text)[] Parse(string transcript)
    {
        if (!transcript.Contains(':'))
        {
            return [(null, transcript)];
        }

        string text = TimestampPattern().Replace(transcript, " ").TrimStart();
        MatchCollection names = SpeakerLabelPattern().Matches(text);
        int EndOf(int turn) => turn + 1 < names.Count ? names[turn + 1].Index : text.Length;
        return names is [{ Index: 0 }, _, ..]
            ? [.. names.Select((name, turn) => ((string?)name.Groups[1].Value, text[(name.Index + name.Length)..EndOf(turn)]))]
            : [(null, text)];
    }

    // Up to three words that begin with a capital or a digit, or have no case.
    [GeneratedRegex(
        @"^[ \t]*([\p{Lu}\p{Lo}][\w.'’-]{0,24}(?: [\p{Lu}\p{Lo}\d][\w.'’-]{0,24}){0,2})[ \t]*:(?!\d)", RegexOptions.Multiline)]
    private static partial Regex SpeakerLabelPattern();

    // In brackets, or with seconds, which a time of day lacks.
    [GeneratedRegex(@"[\[(]\d{1,3}(?::\d\d){1,2}(?:[.,]\d{1,3})?[\])]|(?<![\d:])\d{1,2}:\d\d:\d\d(?:[.,]\d{1,3})?")]
    private static partial Regex TimestampPattern();
}
