using System.CommandLine;
using System.CommandLine.Parsing;

namespace Sonant.Cli.Options;

/// <summary>Refuses options that do not exist, or that do not apply to the rest of a command line.</summary>
internal static class UsageChecks
{
    /// <summary>Whether the user wrote the option on the command line.</summary>
    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Fails if the user gave any of the options. The message is the first one's name, followed by the reason.</summary>
    /// <exception cref="UsageException">One of the options was given.</exception>
    public static void Refuse(this ParseResult parsed, IEnumerable<Option> options, string reason)
    {
        if (options.FirstOrDefault(parsed.Has) is { } given)
        {
            throw new UsageException($"{given.Name} {reason}.");
        }
    }

    /// <summary>Validates a positional argument, since the parser would otherwise take a mistyped option for a path.</summary>
    public static void RefuseUnknownOptions(ArgumentResult argument)
    {
        foreach (string text in argument.Tokens.Select(token => token.Value))
        {
            if (text.StartsWith('-') && !Path.Exists(text))
            {
                argument.AddError($"There is no option '{text}'.");
            }
        }
    }
}
