using System.Globalization;

namespace Sonant.Text;

/// <summary>Converts between an ARPA file's base-10 logarithms and the model's natural ones.</summary>
internal static class ArpaNumber
{
    /// <summary>The format's stand-in for the logarithm of zero, -99.</summary>
    public const float LogZero = (float)(-99 * Ln10);

    private const double Ln10 = 2.302585092994046;

    public static bool TryParse(ReadOnlySpan<char> text, out float logarithm)
    {
        bool parsed = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);

        // Some tools write zero as -inf, or as the lowest float; sums of those would overflow.
        bool never = parsed ? value < -1e6 : text.Equals("-inf", StringComparison.OrdinalIgnoreCase);
        logarithm = never ? LogZero : (float)(value * Ln10);
        return never || (parsed && value <= 1e6);
    }

    /// <summary>Seven digits if they read back as the same value, else nine, which always do.</summary>
    public static string Format(float logarithm)
    {
        string brief = (logarithm / Ln10).ToString("G7", CultureInfo.InvariantCulture);
        return TryParse(brief, out float back) && back == logarithm
            ? brief
            : (logarithm / Ln10).ToString("G9", CultureInfo.InvariantCulture);
    }
}
