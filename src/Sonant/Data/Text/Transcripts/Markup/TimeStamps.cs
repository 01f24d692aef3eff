using System.Globalization;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>The ways in which time stamps are typed. The patterns capture the groups <c>start</c> and <c>end</c>.</summary>
internal static partial class TimeStamps
{
    /// <summary>A video time code with frames, Teams's <c>0:0:5.100</c>, or minutes and seconds after any hours.</summary>
    public const string Time = @"(?:[0-9]{2}(?:[:;][0-9]{2}){3}|[0-9]{1,2}(?::[0-9]{1,2}){2}\.[0-9]{1,3}"
        + @"|[0-9]{1,3}(?::[0-9]{2}){1,2}(?:[.,][0-9]{1,3})?)";

    /// <summary>A time or a range of times, with nothing around it. It may equally be a time that is spoken.</summary>
    public const string Bare = $@"(?<start>{Time})(?: {{0,3}}(?:--?>|[-–—]) {{0,3}}(?<end>{Time}))?";

    /// <summary>A time or a range of times in brackets, or a range in seconds. Trint may add a duration in brackets.</summary>
    public const string Bracketed = $@"(?:[\[({{<] ?{Bare} ?[\])}}>](?:\[{Seconds}\])?"
        + $@"|\[(?<start>{Seconds})s? ?(?:--?>|-) ?(?<end>{Seconds})s?\])";

    /// <summary>The stamp that f4transkript puts at the end of a paragraph, such as <c>#00:01:02-5#</c>.</summary>
    public const string F4 = @"#(?<start>[0-9]{1,2}:[0-9]{2}:[0-9]{2}(?:[-.,][0-9]{1,3})?)#";

    private const string Seconds = @"[0-9]{1,5}\.[0-9]{1,3}";

    private const int SecondsPerMinute = 60, MaxFields = 3;

    /// <summary>The time that a group captured, in seconds and without any frames. Null if it captured nothing.</summary>
    public static double? SecondsOf(Group time) => time.Success
        ? time.Value.Replace(',', '.').Replace('-', '.').Split(':', ';').Take(MaxFields).Aggregate(
            0.0, (total, field) => (total * SecondsPerMinute) + double.Parse(field, CultureInfo.InvariantCulture))
        : null;

    /// <summary>Whether a time starts with <c>0:</c> or <c>00:</c>, as stamps do and times that are spoken seldom do.</summary>
    public static bool StartsAtZero(string time) => time is ['0', ':' or ';', ..] or ['0', '0', ':' or ';', ..];

    /// <summary>Whether a time has hours, minutes and seconds.</summary>
    public static bool HasHours(string time) => time.AsSpan().Count(':') > 1;

    /// <summary>Finds the stamps among the words of a line.</summary>
    /// <param name="speech">The line without its heading.</param>
    /// <param name="isStamped">Whether the transcript has several stamps, so that a doubtful time is likely to be one.</param>
    public static IEnumerable<Match> FindWithin(string speech, bool isStamped) =>
        speech.Contains(':') ? InlinePattern().Matches(speech).Where(time => IsStamp(time, speech, isStamped)) : [];

    /// <summary>Counts the times in a transcript that look like stamps wherever they stand.</summary>
    public static int CountEvident(string transcript) =>
        InlinePattern().Matches(transcript).Count(time => StartsAtZero(time.Groups["start"].Value));

    private static bool IsStamp(Match match, string speech, bool isStamped)
    {
        string time = match.Groups["start"].Value;
        ReadOnlySpan<char> before = speech.AsSpan(0, match.Index).TrimEnd();
        ReadOnlySpan<char> after = speech.AsSpan(match.Index + match.Length).TrimStart();
        bool isBetweenSentences = before is [.., '.' or '?' or '!' or '…' or '。'] && (after.IsEmpty || !char.IsLower(after[0]));
        if (match.Groups["bare"].Success)
        {
            return (isBetweenSentences && (HasHours(time) || time[0] == '0' || (isStamped && after.IsEmpty)))
                || (time.StartsWith("00:", StringComparison.Ordinal) && (isStamped || (HasHours(time) && after.IsEmpty)));
        }

        // A sentence may give a time of day or a verse in parentheses.
        return match.Value[0] != '(' || isStamped || isBetweenSentences || StartsAtZero(time);
    }

    [GeneratedRegex($@"{Bracketed}|{F4}|(?<!\S)(?<bare>{Bare})(?!\S| [AaPp]\.?[Mm]\b)", RegexOptions.ExplicitCapture)]
    private static partial Regex InlinePattern();
}
