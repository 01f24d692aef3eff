using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Vectors;

/// <summary>Parses numbers and labels, and checks size limits, for the readers of both LIBSVM's format and CSV.</summary>
internal static partial class VectorParsing
{
    private static readonly NumberFormatInfo DecimalComma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = " " };

    public static InputException NoVectorsError(string path) =>
        new(path, "the file has no vectors", "give a file in LIBSVM's format or CSV, with a vector on each line");

    /// <summary>
    /// Parses a number with a decimal point or comma. A comma that is still in a field was not a separator. Marks of thousands
    /// are read where the number has decimals too, as in 2,309.2 and 2.309,2.
    /// </summary>
    public static bool TryParseNumber(ReadOnlySpan<char> text, out float value) =>
        float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        || float.TryParse(text, NumberStyles.Float, DecimalComma, out value)
        || (HasThousandsAndDecimals(text) && TryParseNumber(WithoutThousandsMarks(text), out value));

    /// <summary>Whether a number has marks of thousands and also a decimal mark, so that neither can be mistaken.</summary>
    public static bool HasThousandsAndDecimals(ReadOnlySpan<char> text) => GroupedNumberPattern().IsMatch(text);

    /// <exception cref="InputException">The text is not a number within <see cref="VectorSet.MaxMagnitude"/>.</exception>
    public static float ParseNumber(ReadOnlySpan<char> text, string path, int line)
    {
        if (TryParseNumber(text, out float value) && MathF.Abs(value) <= VectorSet.MaxMagnitude)
        {
            return value;
        }

        const string Fix = "give every feature a number; if this column has the labels, name it with --label-column";
        string cause = text.IsEmpty
            ? "a value is missing"
            : $"{AnnotationFields.QuoteForMessage(text.ToString())} is not a number within ±1e15";
        throw new InputException(path, cause, Fix, line);
    }

    /// <summary>Gives the spellings of one whole number, such as +1 and 1.0, the same label. Other labels are kept.</summary>
    public static string NormalizeLabel(ReadOnlySpan<char> text)
    {
        string label = text.ToString();
        if (IntegerPattern().IsMatch(text) || !TryParseNumber(text, out _))
        {
            return label;
        }

        bool isParsed = decimal.TryParse(
            label.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value);
        return isParsed && decimal.IsInteger(value) ? value.ToString("0", CultureInfo.InvariantCulture) : label;
    }

    /// <exception cref="InputException">The vectors read so far are more than a <see cref="VectorSet"/> may hold.</exception>
    public static void CheckSizeLimits(long vectorCount, long featureCount, string path, int line)
    {
        if (featureCount > VectorSet.MostFeatures || vectorCount * featureCount > VectorSet.MostValues)
        {
            string cause = Invariant($"there are {vectorCount} vectors of {featureCount} features by here, ")
                + Invariant($"and the limits are {VectorSet.MostFeatures} features and {VectorSet.MostValues} values");
            throw new InputException(path, cause, "use fewer", line);
        }
    }

    /// <summary>Whether the comma in a number such as 1,234 could mark thousands.</summary>
    public static bool CouldGroupThousands(ReadOnlySpan<char> text) => ThousandsPattern().IsMatch(text);

    /// <summary>Whether text begins with what a spreadsheet shows for a failed formula, such as #N/A or #DIV/0!.</summary>
    public static bool StartsWithSpreadsheetError(ReadOnlySpan<char> text) => SpreadsheetErrorPattern().IsMatch(text);

    private static string WithoutThousandsMarks(ReadOnlySpan<char> text)
    {
        int decimalMark = text.LastIndexOfAny('.', ',');
        string whole = string.Concat(text[..decimalMark].ToString().Where(letter => letter is '-' or (>= '0' and <= '9')));
        return $"{whole}.{text[(decimalMark + 1)..]}";
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}((,[0-9]{3})+\.|(\.[0-9]{3})+,|(['’ \u00A0\u202F][0-9]{3})+[.,])[0-9]+$")]
    private static partial Regex GroupedNumberPattern();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex ThousandsPattern();

    [GeneratedRegex("^#(N/A|DIV/0!|[A-Z]{3,8}[!?])")]
    private static partial Regex SpreadsheetErrorPattern();

    [GeneratedRegex("^-?[0-9]+$")]
    private static partial Regex IntegerPattern();
}
