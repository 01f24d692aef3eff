using System.Globalization;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>
/// Expands English numerals into words: cardinals, ordinals, years, decimals, percentages, prices and clock times. A numeral can
/// have several spoken forms, and alignment chooses among them.
/// </summary>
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

    /// <summary>
    /// Returns a numeral's spoken forms, likeliest first, with spaces between their words; none for other text.
    /// </summary>
    public static IEnumerable<string> SpokenForms(string numeral)
    {
        Match time = ClockTimePattern().Match(numeral);
        if (time.Success)
        {
            return ClockTimeForms(hours: ParseInteger(time.Groups[1].Value), minutes: ParseInteger(time.Groups[2].Value));
        }

        Match quantity = QuantityPattern().Match(numeral);
        if (!quantity.Success)
        {
            return [];
        }

        string currencySign = quantity.Groups[1].Value;
        string integerPart = quantity.Groups[2].Value;
        string decimals = quantity.Groups[3].Value;
        string suffix = quantity.Groups[4].Value;
        bool isBare = currencySign.Length == 0 && decimals.Length == 0 && suffix is "" or "s" or "'s";
        IEnumerable<string> forms = IntegerForms(integerPart, isBare);
        if (currencySign.Length > 0)
        {
            forms = forms.SelectMany(integer => CurrencyForms(integer, currencySign, decimals));
        }
        else if (decimals.Length > 0)
        {
            forms = forms.Select(integer => DecimalForm(integer, decimals));
        }

        return forms.Select(form => ApplySuffix(form, suffix.ToLowerInvariant())).Distinct();
    }

    /// <summary>The conjunction goes before a last part below a hundred, as in the British "one hundred and five".</summary>
    public static string Cardinal(long value, string conjunction = "")
    {
        if (value < 20)
        {
            return BelowTwenty[value];
        }

        if (value < 100)
        {
            string tens = Tens[(value / 10) - 2];
            return value % 10 == 0 ? tens : $"{tens} {BelowTwenty[value % 10]}";
        }

        (long size, string name) = Scales.First(scale => value >= scale.Size);
        string head = $"{Cardinal(value / size, conjunction)} {name}";
        long remainder = value % size;
        return remainder switch
        {
            0 => head,
            < 100 => $"{head} {conjunction}{Cardinal(remainder)}",
            _ => $"{head} {Cardinal(remainder, conjunction)}",
        };
    }

    /// <summary>The last two digits of a year, a time or a price: "oh five" or "fifteen".</summary>
    public static string TwoDigitForm(long value) => value < 10 ? "oh " + Cardinal(value) : Cardinal(value);

    public static long ParseInteger(string digits) =>
        long.Parse(digits, NumberStyles.AllowThousands, CultureInfo.InvariantCulture);

    public static string OrdinalForm(long value) => ApplySuffix(Cardinal(value), "th");

    /// <summary>The singular name of the currency with this sign.</summary>
    public static string CurrencyName(string currencySign) => currencySign switch
    {
        "$" => "dollar",
        "£" => "pound",
        _ => "euro",
    };

    private static string[] ClockTimeForms(long hours, long minutes) =>
        minutes == 0 ? [Cardinal(hours) + " o'clock", Cardinal(hours)] : [$"{Cardinal(hours)} {TwoDigitForm(minutes)}"];

    // A bare integer has no currency sign, decimals or suffix other than a plural. It may also be a year, or a code that is read
    // digit by digit.
    private static IEnumerable<string> IntegerForms(string digits, bool isBare)
    {
        long value = ParseInteger(digits);
        bool mayBeCode = isBare && digits.Length > 2 && !digits.Contains(',');
        bool mayBeYear = mayBeCode && digits.Length == 4 && value is (>= 1100 and < 2000) or (>= 2010 and < 2100);
        bool startsWithZero = digits[0] == '0';
        if (mayBeYear)
        {
            string lastTwoDigits = value % 100 == 0 ? "hundred" : TwoDigitForm(value % 100);
            yield return $"{Cardinal(value / 100)} {lastTwoDigits}";
        }

        if (!startsWithZero || digits.Length == 1)
        {
            yield return Cardinal(value);
            yield return Cardinal(value, conjunction: "and ");
        }

        foreach ((long size, string name) in Scales)
        {
            if (value == size && !startsWithZero)
            {
                yield return "a " + name;
            }
        }

        if (mayBeCode || startsWithZero)
        {
            yield return DigitByDigit(digits, "zero");
            yield return DigitByDigit(digits, "oh");
        }
    }

    private static string DecimalForm(string integerWords, string decimals) =>
        $"{integerWords} point {DigitByDigit(decimals, "zero")}";

    // "$3" is "three dollars", "$3.50" is "three dollars fifty" or "three fifty", and "$3.5" is "three point five dollars".
    private static string[] CurrencyForms(string integerWords, string currencySign, string decimals)
    {
        string singular = CurrencyName(currencySign);
        string unit = integerWords == "one" ? singular : singular + "s";
        if (decimals.All(digit => digit == '0'))
        {
            return [$"{integerWords} {unit}"];
        }

        if (decimals.Length == 2)
        {
            long cents = ParseInteger(decimals);
            return [$"{integerWords} {unit} {Cardinal(cents)}", $"{integerWords} {TwoDigitForm(cents)}"];
        }

        return [$"{DecimalForm(integerWords, decimals)} {unit}"];
    }

    // A plural or ordinal suffix changes only the last word.
    private static string ApplySuffix(string words, string suffix)
    {
        int lastWordStart = words.LastIndexOf(' ') + 1;
        string head = words[..lastWordStart];
        string lastWord = words[lastWordStart..];
        return suffix switch
        {
            "" => words,
            "%" => words + " percent",
            "s" or "'s" => head + Plural(lastWord),
            _ => head + Ordinal(lastWord),
        };
    }

    private static string Plural(string word) => word switch
    {
        "six" => "sixes",
        [.. var stem, 'y'] => stem + "ies",
        _ => word + "s",
    };

    private static string Ordinal(string word) => word switch
    {
        "one" => "first",
        "two" => "second",
        "three" => "third",
        "five" => "fifth",
        "eight" => "eighth",
        "nine" => "ninth",
        "twelve" => "twelfth",
        [.. var stem, 'y'] => stem + "ieth",
        _ => word + "th",
    };

    private static string DigitByDigit(string digits, string zeroWord) =>
        string.Join(' ', digits.Where(char.IsAsciiDigit).Select(digit => digit == '0' ? zeroWord : BelowTwenty[digit - '0']));

    // The groups are the currency sign, the integer part with optional thousands commas, the decimals, and the suffix.
    [GeneratedRegex(
        @"^([$£€])?([0-9]{1,12}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,3})(?:\.([0-9]{1,12}))?(%|'?s|st|nd|rd|th)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex QuantityPattern();

    // The groups are the hours and the minutes.
    [GeneratedRegex("^([01]?[0-9]|2[0-4]):([0-5][0-9])$")]
    private static partial Regex ClockTimePattern();
}
