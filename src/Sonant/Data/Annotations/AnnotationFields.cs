using System.Globalization;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Formats and parses what all annotation formats have in common: times, confidences, ids and intervals.</summary>
internal static class AnnotationFields
{
    /// <summary>The name of the tier in a format that has no place for a name.</summary>
    public const string UnnamedTier = "";

    // About thirty years: longer than any recording, yet a double still holds it to seven decimals.
    private const double MaxSeconds = 1e9;

    // Seven decimals hold a sample's time at 16 kHz exactly, and tell samples apart at any rate.
    private const int SecondsDecimals = 7;

    private const int MaxQuotedLength = 40;

    /// <summary>Rounds a time to the seven decimals that are written. Adding zero turns -0 into 0.</summary>
    public static double RoundSeconds(double seconds) => Math.Round(seconds, SecondsDecimals) + 0.0;

    /// <summary>A time to seven decimals, with no trailing zeros and no exponent.</summary>
    public static string FormatSeconds(double seconds)
    {
        // The custom format is several times slower, and only a very small or large number needs it to avoid an exponent.
        string format = Math.Abs(seconds) is > 1e-3 and < 1e7 ? "R" : "0.#######";
        return RoundSeconds(seconds).ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>The interval's confidence to four decimals, or null if it has none.</summary>
    public static string? FormatConfidence(Interval interval) =>
        interval.Confidence is { } confidence && double.IsFinite(confidence)
            ? confidence.ToString("0.####", CultureInfo.InvariantCulture)
            : null;

    /// <summary>Splits text at runs of white space.</summary>
    public static string[] SplitWords(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Makes one field of a space-separated format, with an underscore for each run of white space.</summary>
    public static string FormatToken(string text)
    {
        string[] words = SplitWords(text);
        return words.Length > 0 ? string.Join('_', words) : "_";
    }

    /// <summary>Makes the first field of a line, which must not be mistaken for a comment.</summary>
    public static string FormatId(string id)
    {
        string token = FormatToken(id);
        return IsComment(token) ? "_" + token : token;
    }

    /// <summary>Encloses text in double quotes and doubles those inside it, as both Praat and spreadsheets do.</summary>
    public static string DoubleQuote(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>Whether a line is a comment as NIST's formats write one.</summary>
    public static bool IsComment(string line) => line.StartsWith(";;", StringComparison.Ordinal);

    /// <summary>Parses a finite number that is written with a decimal point.</summary>
    public static bool TryParseNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public static bool IsValidTime(double seconds) => Math.Abs(seconds) <= MaxSeconds;

    /// <exception cref="InputException">The text is not a time in seconds.</exception>
    public static double ParseSeconds(string text, string path, int line)
    {
        if (!TryParseNumber(text, out double seconds) || !IsValidTime(seconds))
        {
            string cause = $"{QuoteForMessage(text)} is not a time";
            throw new InputException(path, cause, "give seconds with a decimal point, as in 1.5", line);
        }

        // Adding zero turns -0 into 0.
        return seconds + 0.0;
    }

    /// <summary>The confidence, or null unless it is a probability: other programs write <c>NA</c> or a log score.</summary>
    public static double? ParseConfidence(string text) =>
        TryParseNumber(text, out double value) && value is >= 0 and <= 1 ? value : null;

    /// <summary>Makes an interval of a file's times, in seconds, and its trimmed label.</summary>
    /// <exception cref="InputException">The interval ends before it starts.</exception>
    public static Interval ParseInterval(double start, double end, string label, string path, int line)
    {
        if (end < start)
        {
            string cause = $"the interval ends at {FormatSeconds(end)} s, before its start at {FormatSeconds(start)} s";
            throw new InputException(path, cause, "correct its times", line);
        }

        return new Interval(start, end, label.Trim());
    }

    /// <summary>The intervals whose labels are not blank, in time order.</summary>
    public static Interval[] SortedNonBlank(IEnumerable<Interval> intervals)
    {
        Interval[] labelled = [.. intervals.Where(interval => !string.IsNullOrWhiteSpace(interval.Label))];
        for (int i = 1; i < labelled.Length; i++)
        {
            bool isInOrder = labelled[i - 1].Start < labelled[i].Start;
            if (!isInOrder)
            {
                return [.. labelled.OrderBy(interval => (interval.Start, interval.End))];
            }
        }

        return labelled;
    }

    /// <summary>The latest end among the tiers' intervals in seconds, or zero if there is none.</summary>
    public static double EndTimeOf(IEnumerable<Tier> tiers) =>
        tiers.SelectMany(tier => tier.Intervals).Select(interval => interval.End).Append(0).Max();

    /// <summary>A piece of the input, quoted and shortened to fit on one line of a message.</summary>
    public static string QuoteForMessage(string text)
    {
        string shortened = text.Length > MaxQuotedLength ? text[..MaxQuotedLength] + "..." : text;
        return MessageText.Quote(shortened.ReplaceLineEndings(" "));
    }
}
