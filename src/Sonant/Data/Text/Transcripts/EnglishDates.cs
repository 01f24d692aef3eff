using System.Globalization;
using System.Text.RegularExpressions;
using static Sonant.Text.EnglishNumerals;
using static Sonant.Text.EnglishReadings;

namespace Sonant.Text;

/// <summary>Expands English dates, and times of day with "am" or "pm", into words.</summary>
internal static partial class EnglishDates
{
    private const int MaxDay = 31;
    private const int ShortestMonthAbbreviation = 3;

    private static readonly string[] Months =
    [
        "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december",
    ];

    /// <summary>Returns the spoken forms of a date, a time, or a day beside the name of its month.</summary>
    public static IEnumerable<string> SpokenForms(string word, string previous, string next)
    {
        if (DayPattern().Match(word) is { Success: true } day && NumberIn(day, "day") is >= 1 and <= MaxDay)
        {
            string ordinal = OrdinalForm(NumberIn(day, "day"));
            string[] afterMonth = MonthOf(previous) is null ? [] : [ordinal, $"the {ordinal}"];
            return MonthOf(next) is null ? afterMonth : [$"the {ordinal} of", $"{ordinal} of", ordinal, $"the {ordinal}"];
        }

        if (TimePattern().Match(word) is { Success: true } time)
        {
            string clockTime = $"{time.Groups["hours"].Value}:{time.Groups["minutes"].Value.PadLeft(2, '0')}";
            string[] halfDay = HalfDayForms(time.Groups["half"].Value);
            if (halfDay.Length > 0 || HalfDayForms(next).Length > 0)
            {
                return Join(EnglishNumerals.SpokenForms(clockTime).Reverse(), halfDay.DefaultIfEmpty(""));
            }
        }

        Match date = DatePattern().Match(word);
        if (!date.Success)
        {
            return [];
        }

        // The day and the month may stand in either order, unless the year is first or the month is named.
        string first = date.Groups["first"].Value;
        string second = date.Groups["second"].Value;
        bool yearIsFirst = date.Groups["year"] is { Success: true, Index: 0 };
        string[] days = [.. DayAndMonthForms(day: second, month: first), .. yearIsFirst ? [] : DayAndMonthForms(first, second)];
        string[] years = [.. YearForms(date.Groups["year"].Value)];
        IEnumerable<string> asNumbers = Join(Join(PlainForm(first), PlainForm(second)), years);
        return date.Groups["year"].Success ? [.. Join(days, years), .. asNumbers] : days;
    }

    /// <summary>Returns the letter names for "am" or "pm", with or without full stops.</summary>
    public static string[] HalfDayForms(string word) => word.ToLowerInvariant() is "am" or "pm" or "a.m" or "p.m"
        ? [EnglishAbbreviations.LetterNamesOf(word)]
        : [];

    /// <summary>Returns the month's name for an abbreviation such as "Sept".</summary>
    public static string[] AbbreviatedMonthForms(string word) =>
        MonthOf(word) is { } month && word.Length < month.Length ? [month] : [];

    private static string? MonthOf(string word) => word.Length < ShortestMonthAbbreviation
        ? null
        : Array.Find(Months, month => month.StartsWith(word, StringComparison.OrdinalIgnoreCase)
            && (word.Length == ShortestMonthAbbreviation || word.Length == month.Length || word is "Sept" or "sept" or "SEPT"));

    private static string[] DayAndMonthForms(string day, string month)
    {
        string? monthName = int.TryParse(month, CultureInfo.InvariantCulture, out int monthNumber)
            ? Months.ElementAtOrDefault(monthNumber - 1)
            : MonthOf(month);
        if (monthName is null
            || !int.TryParse(day, CultureInfo.InvariantCulture, out int dayNumber)
            || dayNumber is 0 or > MaxDay)
        {
            return [];
        }

        string ordinal = OrdinalForm(dayNumber);
        string dayFirst = $"{ordinal} of {monthName}";
        return [$"{monthName} {ordinal}", $"the {dayFirst}", $"{monthName} the {ordinal}", dayFirst];
    }

    private static IEnumerable<string> YearForms(string year) => year switch
    {
        "" => [""],
        ['0', _] => [TwoDigitForm(ParseInteger(year))],
        _ => EnglishNumerals.SpokenForms(year).Take(2),
    };

    private static string[] PlainForm(string number) => char.IsAsciiDigit(number[0]) ? [Cardinal(ParseInteger(number))] : [];

    private static long NumberIn(Match match, string group) => ParseInteger(match.Groups[group].Value);

    [GeneratedRegex("^(?<day>[0-9]{1,2})(?:st|nd|rd|th)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DayPattern();

    [GeneratedRegex(@"^(?<hours>[0-9]{1,2})(?:[:.](?<minutes>[0-5][0-9]))?(?<half>[aApP]\.?[mM])?$")]
    private static partial Regex TimePattern();

    // Matches 2020-03-04, 3/4/2020, 4.3.20, 4-Mar-2020 or 3/4.
    [GeneratedRegex(
        "^(?:(?<year>[0-9]{4})[-/.](?<first>[0-9]{1,2})[-/.](?<second>[0-9]{1,2})"
        + "|(?<first>[0-9]{1,2})[-/.](?<second>[0-9]{1,2}|[a-zA-Z]{3,9})[-/.](?<year>[0-9]{4}|[0-9]{2})"
        + "|(?<first>[0-9]{1,2})/(?<second>[0-9]{1,2}))$")]
    private static partial Regex DatePattern();
}
