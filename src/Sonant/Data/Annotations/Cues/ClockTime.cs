using System.Globalization;

namespace Sonant.Annotations;

/// <summary>Times as subtitles and logs write them: <c>01:02:03,450</c>, <c>02:03.450</c> or <c>123.45</c>.</summary>
internal static class ClockTime
{
    /// <summary>A regular expression for a time with minutes and seconds, and perhaps hours and a fraction.</summary>
    public const string Pattern = "[0-9]{1,4}(?::[0-9]{1,2}){1,2}(?:[.,][0-9]{1,9})?";

    /// <summary>Converts to seconds a text that matches <see cref="Pattern"/>, or a number without a sign.</summary>
    public static double Parse(string text)
    {
        double seconds = 0;
        foreach (string part in text.Replace(',', '.').Split(':'))
        {
            seconds = (60 * seconds) + double.Parse(part, CultureInfo.InvariantCulture);
        }

        return AnnotationFields.RoundSeconds(seconds);
    }
}
