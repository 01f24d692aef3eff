using System.CommandLine;
using System.Globalization;

namespace Sonant.Cli.Commands;

/// <summary>Declares options, and checks them while parsing, so that a wrong value is a usage error.</summary>
internal static class OptionChecks
{
    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    /// <summary>An option whose value help shows as <paramref name="value"/>.</summary>
    public static Option<string> Text(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    public static Option<string> Output(string value, string description) =>
        new("--output", "-o") { Description = description, HelpName = value };

    /// <summary>An optional number within a range.</summary>
    public static Option<T?> Number<T>(string name, string description, double least, double most)
        where T : struct
    {
        var option = new Option<T?>(name) { Description = description, HelpName = typeof(T) == typeof(int) ? "N" : "X" };
        option.Validators.Add(result =>
        {
            foreach (string text in result.Tokens.Select(token => token.Value))
            {
                if (!(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    && value >= least && value <= most))
                {
                    result.AddError(
                        FormattableString.Invariant($"{option.Name} takes a number from {least} to {most}, not '{text}'."));
                }
            }
        });
        return option;
    }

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

    /// <summary>A usage error if any of the options was given. The reason follows its name.</summary>
    public static void Refuse(ParseResult parsed, IEnumerable<Option> options, string reason)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new UsageException($"{given.Name} {reason}.");
        }
    }

    /// <summary>A script gives one for a variable that is not set.</summary>
    public static Option RefusingEmptyPaths(this Option option)
    {
        option.Validators.Add(result =>
        {
            if (option.HelpName is "FILE" or "MODEL" or "ARPA" or "PATH" or "DIR" or "FOLDER"
                && result.Tokens.Any(token => token.Value.Length == 0))
            {
                result.AddError($"{option.Name} takes a path, and this one is empty.");
            }
        });
        return option;
    }

    /// <summary>The parser would otherwise take a mistyped option for a path.</summary>
    public static Argument RefusingUnknownOptions(this Argument argument)
    {
        argument.Validators.Add(result =>
        {
            foreach (string text in result.Tokens.Select(token => token.Value))
            {
                if (text.StartsWith('-') && !Path.Exists(text))
                {
                    result.AddError($"There is no option '{text}'.");
                }
            }
        });
        return argument;
    }
}
