using System.Text.RegularExpressions;
using static Sonant.Text.EnglishNumerals;
using static Sonant.Text.EnglishReadings;

namespace Sonant.Text;

/// <summary>Expands English fractions, numbers with units, and sums of money such as "$2 million", into words.</summary>
internal static partial class EnglishMeasures
{
    private const string VulgarFractions = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞";

    private static readonly string[] VulgarFractionValues =
        ["1/2", "1/3", "2/3", "1/4", "3/4", "1/5", "2/5", "3/5", "4/5", "1/6", "5/6", "1/8", "3/8", "5/8", "7/8"];

    /// <summary>Returns the spoken forms of a fraction, of a number joined to its unit, or of a sum before its scale.</summary>
    public static IEnumerable<string> SpokenForms(string word, string previous, string next)
    {
        Match measure = MeasurePattern().Match(word);
        if (!measure.Success)
        {
            return [];
        }

        string currencySign = measure.Groups["currency"].Value;
        string number = measure.Groups["number"].Value;
        string unit = measure.Groups["unit"].Value;
        string[] fractions = FractionForms(number, followsInteger: previous.Length > 0 && previous.All(char.IsAsciiDigit));
        string[] amounts = [.. fractions, .. EnglishNumerals.SpokenForms(number).Take(3)];
        if (currencySign.Length > 0)
        {
            return unit.Length > 0 ? Join(amounts, ScaleAndCurrencyForms(unit, currencySign))
                : ScaleOf(next) is not null ? amounts
                : DollarsAndCentsForms(number, currencySign);
        }

        // "5in" is a length, whereas the "in" of "5 in" is seldom one.
        return unit.Length == 0 ? fractions : Join(amounts, unit == "in" ? ["inches", "inch"] : FormsAfterNumber(unit, number));
    }

    /// <summary>Returns the spoken forms of a unit or a scale that follows a number or a sum of money.</summary>
    public static IEnumerable<string> FormsAfterNumber(string word, string number)
    {
        if (number is ['$' or '£' or '€', ..])
        {
            return ScaleAndCurrencyForms(word, number[..1]);
        }

        // The singular is also that of "a 5 kg bag".
        string[] names = UnitNamesOf(word);
        IEnumerable<string> plurals = names.Select(name => name.Replace("(", "").Replace(")", "").Replace("foot", "feet"));
        IEnumerable<string> singulars = names.Select(name => PluralEndingPattern().Replace(name, ""));
        IEnumerable<string> forms = number == "1" ? singulars : plurals.Concat(singulars);
        return ScaleOf(word) is { } scale && word.Length < scale.Length ? forms.Append(scale) : forms;
    }

    private static string[] ScaleAndCurrencyForms(string word, string currencySign) => ScaleOf(word) is { } scale
        ? [$"{scale} {CurrencyName(currencySign)}s", $"{scale} {CurrencyName(currencySign)}", scale]
        : [];

    private static IEnumerable<string> DollarsAndCentsForms(string number, string currencySign)
    {
        if (number.Split('.') is not [string whole, { Length: 2 } and not "00" and string hundredths]
            || !hundredths.All(char.IsAsciiDigit))
        {
            return [];
        }

        string cents = $"{Cardinal(ParseInteger(hundredths))} {(currencySign == "£" ? "pence" : "cents")}";
        return whole == "0" ? [cents] : Join(EnglishNumerals.SpokenForms(currencySign + whole).Take(1), [$"and {cents}", cents]);
    }

    private static string[] FractionForms(string number, bool followsInteger)
    {
        int vulgar = VulgarFractions.IndexOf(number[^1]);
        string written = vulgar < 0 ? number : $"{number[..^1]}-{VulgarFractionValues[vulgar]}".TrimStart('-');
        Match fraction = FractionPattern().Match(written);
        if (!fraction.Success)
        {
            return [];
        }

        long numerator = ParseInteger(fraction.Groups["numerator"].Value);
        long denominator = ParseInteger(fraction.Groups["denominator"].Value);
        string[] parts = denominator switch
        {
            2 => [numerator == 1 ? "half" : "halves"],
            4 => numerator == 1 ? ["quarter", "fourth"] : ["quarters", "fourths"],
            _ => [OrdinalForm(denominator) + (numerator == 1 ? "" : "s")],
        };
        string[] forms = [.. Join(numerator == 1 ? ["one", denominator == 8 ? "an" : "a"] : [Cardinal(numerator)], parts)];
        if (fraction.Groups["whole"].Success)
        {
            return [.. Join([$"{Cardinal(ParseInteger(fraction.Groups["whole"].Value))} and"], forms)];
        }

        string[] bare = (numerator, denominator) == (1, 2) ? ["half", "half a"] : [];
        string[] ratios = [.. Join([Cardinal(numerator)], Join(["over", "out of"], [Cardinal(denominator)]))];
        return followsInteger ? [.. Join(["and"], forms), .. forms] : [.. forms, .. bare, .. ratios];
    }

    private static string? ScaleOf(string word) => word.ToLowerInvariant() switch
    {
        "k" or "thousand" => "thousand",
        "m" or "mn" or "mil" or "million" => "million",
        "b" or "bn" or "billion" => "billion",
        "tn" or "trillion" => "trillion",
        _ => null,
    };

    // The letters in parentheses are those of the plural alone.
    private static string[] UnitNamesOf(string unit) => unit.ToLowerInvariant() switch
    {
        "kg" or "kgs" => ["kilogram(s)", "kilo(s)"],
        "g" => ["gram(s)"],
        "mg" => ["milligram(s)"],
        "µg" or "μg" or "mcg" => ["microgram(s)"],
        "lb" or "lbs" => ["pound(s)"],
        "oz" => ["ounce(s)"],
        "km" => ["kilometer(s)"],
        "m" => ["meter(s)"],
        "cm" => ["centimeter(s)"],
        "mm" => ["millimeter(s)"],
        "nm" => ["nanometer(s)"],
        "mi" => ["mile(s)"],
        "yd" or "yds" => ["yard(s)"],
        "ft" => ["foot"],
        "m²" or "m2" => ["square meter(s)"],
        "km²" or "km2" => ["square kilometer(s)"],
        "m³" or "m3" => ["cubic meter(s)"],
        "sq" => ["square"],
        "ha" => ["hectare(s)"],
        "l" => ["liter(s)"],
        "ml" => ["milliliter(s)"],
        "gal" => ["gallon(s)"],
        "tsp" => ["teaspoon(s)"],
        "tbsp" => ["tablespoon(s)"],
        "mph" => ["mile(s) per hour", "mile(s) an hour"],
        "km/h" or "kph" or "kmh" => ["kilometer(s) per hour", "kilometer(s) an hour"],
        "m/s" => ["meter(s) per second"],
        "mpg" => ["mile(s) per gallon"],
        "rpm" => ["revolution(s) per minute"],
        "h" or "hr" or "hrs" => ["hour(s)"],
        "min" or "mins" => ["minute(s)"],
        "s" or "sec" or "secs" => ["second(s)"],
        "ms" => ["millisecond(s)"],
        "yr" or "yrs" => ["year(s)"],
        "°" or "º" => ["degree(s)"],
        "°c" or "ºc" or "℃" => ["degree(s) celsius", "degree(s) centigrade", "degree(s) see", "degree(s)"],
        "°f" or "ºf" or "℉" => ["degree(s) fahrenheit", "degree(s) eff", "degree(s)"],
        "hz" => ["hertz"],
        "khz" => ["kilohertz"],
        "mhz" => ["megahertz"],
        "ghz" => ["gigahertz"],
        "db" => ["decibel(s)"],
        "v" => ["volt(s)"],
        "w" => ["watt(s)"],
        "kw" => ["kilowatt(s)"],
        "mw" => ["megawatt(s)"],
        "kwh" => ["kilowatt hour(s)"],
        "kcal" => ["calorie(s)", "kilocalorie(s)"],
        "kb" => ["kilobyte(s)"],
        "mb" => ["megabyte(s)"],
        "gb" => ["gigabyte(s)", "gig(s)"],
        "tb" => ["terabyte(s)"],
        "¢" => ["cent(s)"],
        "€" or "eur" => ["euro(s)"],
        "$" or "usd" => ["dollar(s)"],
        "£" or "gbp" => ["pound(s)"],
        _ => [],
    };

    // Matches a number with its currency sign or unit. The "s" of "1990s" is no unit.
    [GeneratedRegex(
        "^(?<currency>[$£€])?(?<number>[0-9](?:[-0-9,./⁄]*[0-9])?[¼-¾⅓-⅞]?|[¼-¾⅓-⅞])"
        + "(?!(?<=[0-9]{3}0)s$)-?(?<unit>[^-0-9,.].{0,7})?$")]
    private static partial Regex MeasurePattern();

    [GeneratedRegex("^(?:(?<whole>[0-9]{1,6})-)?(?<numerator>[1-9][0-9]{0,2})[/⁄](?<denominator>[2-9]|[1-9][0-9]{1,3})$")]
    private static partial Regex FractionPattern();

    [GeneratedRegex(@"\(s\)")]
    private static partial Regex PluralEndingPattern();
}
