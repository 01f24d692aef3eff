using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Vectors;

/// <summary>What the readers of vector files share.</summary>
internal static partial class VectorParsing
{
    private static readonly NumberFormatInfo DecimalComma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = " " };

    public static InputException NoVectorsError(string path) =>
        new(path, "the file has no vectors", "give a file in LIBSVM's format or CSV, with a vector on each line");

    /// <summary>A decimal comma is taken too, since a field that holds one was not split there.</summary>
    public static bool TryParseNumber(ReadOnlySpan<char> text, out float value) =>
        float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        || float.TryParse(text, NumberStyles.Float, DecimalComma, out value);

    public static float ParseNumber(ReadOnlySpan<char> text, string path, int line) =>
        TryParseNumber(text, out float value) && MathF.Abs(value) <= VectorSet.MaxMagnitude
            ? value
            : throw new InputException(
                path,
                text.IsEmpty ? "a value is missing" : $"{AnnotationFields.QuoteForMessage(text.ToString())} is not a number within ±1e15",
                "give every feature a number; if this column has the labels, name it with --label-column",
                line);

    /// <summary>The spellings of one whole number, such as +1 and 1.0, are one label.</summary>
    public static string NormalizeLabel(ReadOnlySpan<char> text) =>
        !IntegerPattern().IsMatch(text) && TryParseNumber(text, out _)
        && decimal.TryParse(text.ToString().Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && decimal.IsInteger(value)
            ? value.ToString("0", CultureInfo.InvariantCulture)
            : text.ToString();

    public static void CheckSizeLimits(long vectorCount, long featureCount, string path, int line)
    {
        if (featureCount > VectorSet.MostFeatures || vectorCount * featureCount > VectorSet.MostValues)
        {
            throw new InputException(
                path,
                Invariant($"there are {vectorCount} vectors of {featureCount} features by here, ")
                    + Invariant($"and the limits are {VectorSet.MostFeatures} features and {VectorSet.MostValues} values"),
                "use fewer",
                line);
        }
    }

    public static bool CouldGroupThousands(ReadOnlySpan<char> text) => ThousandsPattern().IsMatch(text);

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex ThousandsPattern();

    [GeneratedRegex("^-?[0-9]+$")]
    private static partial Regex IntegerPattern();
}
