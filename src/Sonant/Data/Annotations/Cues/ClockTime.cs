using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Times as transcripts write them: <c>01:02:03,450</c>, <c>02:03.450</c> or <c>123.45</c>.</summary>
internal static partial class ClockTime
{
    /// <summary>A regular expression for a time with minutes and seconds, and perhaps hours and a fraction.</summary>
    public const string Pattern = "[0-9]{1,4}(?::[0-9]{1,2}){1,2}(?:[.,][0-9]{1,9})?";

    /// <summary>A regular expression that also takes a plain number of seconds.</summary>
    public const string OrSecondsPattern = $"(?:{Pattern}|[0-9]{{1,9}}(?:[.,][0-9]+)?)";

    public static bool IsTime(string text) => WholeTextPattern().IsMatch(text);

    /// <summary>Converts to seconds a text that matches <see cref="OrSecondsPattern"/>.</summary>
    public static double Parse(string text)
    {
        double seconds = 0;
        foreach (string part in text.Replace(',', '.').Split(':'))
        {
            seconds = (60 * seconds) + double.Parse(part, CultureInfo.InvariantCulture);
        }

        return AnnotationFields.RoundSeconds(seconds);
    }

    /// <exception cref="InputException">The table's cell is not a time.</exception>
    public static double ParseCell(string cell, string path, int line) =>
        IsTime(cell) ? Parse(cell) : AnnotationFields.ParseSeconds(cell, path, line);

    [GeneratedRegex($"^{OrSecondsPattern}$")]
    private static partial Regex WholeTextPattern();
}
