using System.Globalization;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>The ways in which a numeral may be read in English.</summary>
internal static partial class EnglishNumerals
{
    private static readonly string[] BelowTwenty =
    [
        "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve", "thirteen",
        "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
    ];

    private static readonly string[] Tens = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];

    private static readonly (long Size, string Name)[] Scales =
        [(1_000_000_000, "billion"), (1_000_000, "million"), (1000, "thousand"), (100, "hundred")];

    /// <summary>Each reading's words, with spaces between; the likeliest first. There are none if it is no numeral.</summary>
    public static IEnumerable<string> SpokenForms(string numeral)
    {
        if (ClockTimePattern().Match(numeral) is { Success: true, Groups: [_, var hour, var minute] })
        {
            string hours = Cardinal(ParseInteger(hour.Value), "");
            return minute.Value == "00" ? [hours + " o'clock", hours] : [$"{hours} {TwoDigitForm(ParseInteger(minute.Value))}"];
        }

        if (QuantityPattern().Match(numeral) is not { Success: true, Groups: [_, var currency, var whole, var fraction, var suffix] })
        {
            return [];
        }

        bool isBare = !(currency.Success || fraction.Success) && suffix.Value is "" or "s" or "'s";
        IEnumerable<string> numbers = IntegerForms(whole.Value, isBare);
        IEnumerable<string> readings = currency.Success
            ? numbers.SelectMany(number => CurrencyForms(number, currency.Value, fraction.Value))
            : numbers.Select(number => fraction.Success ? $"{number} point {DigitByDigit(fraction.Value, "zero")}" : number);
        return readings.Select(words => ApplySuffix(words, suffix.Value.ToLowerInvariant())).Distinct();
    }

    // A bare number may also be a year, or a code that is read digit by digit.
    private static IEnumerable<string> IntegerForms(string written, bool isBare)
    {
        (long value, bool isCode) = (ParseInteger(written), isBare && written.Length > 2 && !written.Contains(','));
        if (isCode && written.Length == 4 && value is >= 1100 and < 2000 or >= 2010 and < 2100)
        {
            yield return $"{Cardinal(value / 100, "")} {(value % 100 == 0 ? "hundred" : TwoDigitForm(value % 100))}";
        }

        if (written is not ['0', _, ..])
        {
            yield return Cardinal(value, "");
            yield return Cardinal(value, "and ");
        }

        if (Scales.FirstOrDefault(scale => value == scale.Size).Name is { } name && written[0] != '0')
        {
            yield return "a " + name;
        }

        if (isCode || written[0] == '0')
        {
            yield return DigitByDigit(written, "zero");
            yield return DigitByDigit(written, "oh");
        }
    }

    private static string[] CurrencyForms(string number, string currencySign, string fraction)
    {
        string unit = currencySign switch { "$" => "dollar", "£" => "pound", _ => "euro" } + (number == "one" ? "" : "s");
        return fraction.Length == 2 && fraction != "00"
            ? [$"{number} {unit} {Cardinal(ParseInteger(fraction), "")}", $"{number} {TwoDigitForm(ParseInteger(fraction))}"]
            : [fraction.Trim('0') is "" ? $"{number} {unit}" : $"{number} point {DigitByDigit(fraction, "zero")} {unit}"];
    }

    private static string ApplySuffix(string words, string suffix)
    {
        (string head, string last) = (words[..(words.LastIndexOf(' ') + 1)], words[(words.LastIndexOf(' ') + 1)..]);
        return head + (suffix, last) switch
        {
            ("", _) => last,
            ("%", _) => last + " percent",
            ("s" or "'s", [.. var stem, 'y']) => stem + "ies",
            ("s" or "'s", _) => last + (last == "six" ? "es" : "s"),
            (_, "one") => "first",
            (_, "two") => "second",
            (_, "three") => "third",
            (_, "five" or "twelve") => last[..^2] + "fth",
            (_, "eight") => "eighth",
            (_, "nine") => "ninth",
            (_, [.. var stem, 'y']) => stem + "ieth",
            _ => last + "th",
        };
    }

    // The joint goes before a last part below a hundred, as in British English.
    private static string Cardinal(long value, string conjunction)
    {
        if (value < 100)
        {
            return value < 20 ? BelowTwenty[value] : Tens[(value / 10) - 2] + (value % 10 > 0 ? " " + BelowTwenty[value % 10] : "");
        }

        (long size, string name) = Scales.First(scale => value >= scale.Size);
        string rest = value % size == 0 ? "" : $" {(value % size < 100 ? conjunction : "")}{Cardinal(value % size, conjunction)}";
        return $"{Cardinal(value / size, conjunction)} {name}{rest}";
    }

    // The last two digits of a year, a time or a price.
    private static string TwoDigitForm(long value) => (value < 10 ? "oh " : "") + Cardinal(value, "");

    private static string DigitByDigit(string digits, string zeroWord) =>
        string.Join(' ', digits.Where(char.IsAsciiDigit).Select(digit => digit == '0' ? zeroWord : BelowTwenty[digit - '0']));

    private static long ParseInteger(string digits) => long.Parse(digits, NumberStyles.AllowThousands, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        @"^([$£€])?([0-9]{1,12}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,3})(?:\.([0-9]{1,12}))?(%|'?s|st|nd|rd|th)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex QuantityPattern();

    [GeneratedRegex("^([01]?[0-9]|2[0-4]):([0-5][0-9])$")]
    private static partial Regex ClockTimePattern();
}
