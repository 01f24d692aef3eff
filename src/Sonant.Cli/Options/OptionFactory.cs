using System.CommandLine;
using System.Globalization;
using static System.FormattableString;

namespace Sonant.Cli.Options;

/// <summary>
/// Declares the common kinds of option and argument. Each checks its value during parsing, so that a wrong value is a usage
/// error. Paths have <see cref="PathOption"/>, and enums have <see cref="ChoiceOption{T}"/>.
/// </summary>
internal static class OptionFactory
{
    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    /// <summary>An option that takes any text, which help shows as <paramref name="placeholder"/>.</summary>
    public static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { Description = description, HelpName = placeholder };

    /// <summary>An option that takes any text, and may be given several times.</summary>
    public static Option<string[]> RepeatedText(string name, string placeholder, string description) =>
        new(name) { Description = description, HelpName = placeholder };

    /// <summary>An option that takes one of a few values, spelled exactly so.</summary>
    public static Option<T> OneOf<T>(string name, string description, params string[] values) =>
        new Option<T>(name) { Description = description, HelpName = string.Join('|', values) }.AcceptOnlyFromAmong(values);

    /// <summary>An option that takes a number from <paramref name="min"/> to <paramref name="max"/> inclusive.</summary>
    public static Option<T?> Number<T>(string name, string description, double min, double max)
        where T : struct
    {
        var option = new Option<T?>(name) { Description = description, HelpName = typeof(T) == typeof(int) ? "N" : "X" };
        option.Validators.Add(result =>
        {
            foreach (string text in result.Tokens.Select(token => token.Value))
            {
                bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
                if (!(isNumber && value >= min && value <= max))
                {
                    result.AddError(Invariant($"{name} takes a number from {min} to {max}, not '{text}'."));
                }
            }
        });
        return option;
    }

    /// <summary>The option <c>--sample-rate</c>, in hertz.</summary>
    public static Option<int?> SampleRate(string description)
    {
        Option<int?> option = Number<int>("--sample-rate", description, 8000, 48000);
        option.HelpName = "HZ";
        option.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => !token.Value.EndsWith("00", StringComparison.Ordinal)))
            {
                result.AddError("--sample-rate takes a multiple of 100, so that a frame is a whole number of samples.");
            }
        });
        return option;
    }

    /// <summary>A positional argument of one or more paths.</summary>
    public static Argument<string[]> PathList(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.OneOrMore };
}
