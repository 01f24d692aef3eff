using System.Globalization;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>How times, confidences and names are spelled in every format.</summary>
internal static class AnnotationFields
{
    /// <summary>The name of the tier in a format that has no place for one.</summary>
    public const string UnnamedTier = "";

    // Some thirty years: past any recording, yet exact in a double to seven decimals.
    private const double MaxSeconds = 1e9;

    /// <summary>Rounds to seven decimals, which hold a sample at 16 kHz exactly and tell samples apart at any rate.</summary>
    public static double RoundSeconds(double seconds) => Math.Round(seconds, 7) + 0.0; // Adding zero turns -0 into 0.

    // A custom format is several times slower, and only a very small or large number needs it to avoid an exponent.
    public static string FormatSeconds(double seconds) =>
        RoundSeconds(seconds).ToString(Math.Abs(seconds) is > 1e-3 and < 1e7 ? "R" : "0.#######", CultureInfo.InvariantCulture);

    /// <summary>The interval's confidence to four decimals, or null if it has none.</summary>
    public static string? FormatConfidence(Interval interval) => interval.Confidence is { } value && double.IsFinite(value)
        ? value.ToString("0.####", CultureInfo.InvariantCulture)
        : null;

    public static string[] SplitWords(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Makes one field of a space-separated format, with an underscore for each run of white space.</summary>
    public static string FormatToken(string text) => SplitWords(text) is { Length: > 0 } words ? string.Join('_', words) : "_";

    /// <summary>Makes the first field of a line, which must not read as a comment.</summary>
    public static string FormatId(string id) => FormatToken(id) is var token && IsComment(token) ? "_" + token : token;

    /// <summary>In double quotes, with those inside it doubled, as both Praat and spreadsheets write text.</summary>
    public static string DoubleQuote(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    public static bool IsComment(string line) => line.StartsWith(";;", StringComparison.Ordinal);

    public static bool TryParseNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public static bool IsValidTime(double seconds) => Math.Abs(seconds) <= MaxSeconds;

    public static double ParseSeconds(string text, string path, int line) =>
        TryParseNumber(text, out double seconds) && IsValidTime(seconds)
            ? seconds + 0.0
            : throw new InputException(
                path, $"{QuoteForMessage(text)} is not a time", "give seconds with a decimal point, as in 1.5", line);

    /// <summary>Null unless the text is a probability: other programs put <c>NA</c> or a log score in this place.</summary>
    public static double? ParseConfidence(string text) =>
        TryParseNumber(text, out double value) && value is >= 0 and <= 1 ? value : null;

    public static Interval ParseInterval(double start, double end, string label, string path, int line) => end >= start
        ? new Interval(start, end, label.Trim())
        : throw new InputException(
            path, $"the interval ends at {FormatSeconds(end)} s, before its start at {FormatSeconds(start)} s", "correct its times", line);

    /// <summary>The intervals that are not blank, in time order.</summary>
    public static Interval[] SortedNonBlank(IEnumerable<Interval> intervals)
    {
        Interval[] kept = [.. intervals.Where(each => !string.IsNullOrWhiteSpace(each.Label))];
        for (int i = 1; i < kept.Length; i++)
        {
            if (!(kept[i - 1].Start < kept[i].Start))
            {
                return [.. kept.OrderBy(each => (each.Start, each.End))];
            }
        }

        return kept;
    }

    /// <summary>The latest end among the tiers' intervals, or zero.</summary>
    public static double EndTimeOf(IEnumerable<Tier> tiers) =>
        tiers.SelectMany(tier => tier.Intervals).Select(each => each.End).Append(0).Max();

    /// <summary>A piece of the input, quoted and cut to fit a message.</summary>
    public static string QuoteForMessage(string text) =>
        MessageText.Quote((text.Length > 40 ? text[..40] + "..." : text).ReplaceLineEndings(" "));
}
