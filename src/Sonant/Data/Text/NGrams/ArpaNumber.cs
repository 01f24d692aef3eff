using System.Globalization;

namespace Sonant.Text;

/// <summary>Converts between an ARPA file's base-10 logarithms and the model's natural ones.</summary>
internal static class ArpaNumber
{
    /// <summary>The ARPA format's stand-in for the logarithm of zero, -99, converted to a natural logarithm.</summary>
    public const float LogZero = (float)(-99 * Ln10);

    private const double Ln10 = 2.302585092994046;

    // A base-10 logarithm below minus this value means zero, and one above it is an error.
    private const double MaxMagnitude = 1e6;

    /// <summary>Parses a base-10 logarithm into a natural one.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out float logarithm)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double log10);

        // Some tools write the logarithm of zero as -inf, or as the lowest float. Sums of those would overflow.
        bool isLogZero = isNumber ? log10 < -MaxMagnitude : text.Equals("-inf", StringComparison.OrdinalIgnoreCase);
        if (isLogZero)
        {
            logarithm = LogZero;
            return true;
        }

        logarithm = (float)(log10 * Ln10);
        return isNumber && log10 <= MaxMagnitude;
    }

    /// <summary>
    /// Formats a natural logarithm in base 10, with seven digits if they read back as the same value, and otherwise with nine,
    /// which always do.
    /// </summary>
    public static string Format(float logarithm)
    {
        double log10 = logarithm / Ln10;
        string sevenDigits = log10.ToString("G7", CultureInfo.InvariantCulture);
        bool roundTrips = TryParse(sevenDigits, out float parsed) && parsed == logarithm;
        return roundTrips ? sevenDigits : log10.ToString("G9", CultureInfo.InvariantCulture);
    }
}
