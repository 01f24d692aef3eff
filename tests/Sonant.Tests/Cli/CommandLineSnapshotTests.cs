using System.CommandLine;
using System.CommandLine.Completions;
using System.CommandLine.Parsing;
using System.Globalization;
using Sonant.Cli;

namespace Sonant.Tests.Cli;

/// <summary>
/// Holds the commands, arguments and options to those in <c>CommandLine.txt</c>, on which users' scripts depend. Each fact has a
/// line of its own, so that a new alias, a new choice or room for more values adds a line and changes none.
/// </summary>
public sealed class CommandLineSnapshotTests
{
    private const string Snapshot = "tests/Sonant.Tests/Cli/CommandLine.txt";
    private const string UpdateVariable = "SONANT_UPDATE_SNAPSHOT";

    private static readonly string SnapshotPath = Path.Combine(Needs.Repository, Snapshot);

    private readonly Command root = Program.Parse([]).RootCommandResult.Command;
    private readonly string[] recorded = File.ReadAllLines(SnapshotPath);

    [Fact]
    public void TheCommandLineIsAsRecorded()
    {
        string[] current = [.. Describe(root, "sonant")];
        string[] removed = [.. recorded.Except(current)];
        string[] added = [.. current.Except(recorded)];
        if (Environment.GetEnvironmentVariable(UpdateVariable) == "1")
        {
            File.WriteAllText(SnapshotPath, string.Join('\n', recorded.Union(added).Order(StringComparer.Ordinal)) + "\n");
            added = [];
        }

        Assert.True(
            removed.Length == 0 && added.Length == 0,
            $"""
            The command line differs from {Snapshot}:
            {string.Join('\n', [.. removed.Select(line => $"- {line}"), .. added.Select(line => $"+ {line}")])}
            Lines may only be added to that file, since scripts depend on them: restore in the code whatever is marked -.
            To record the lines marked +, run this test with {UpdateVariable}=1 and commit the file.
            """);
    }

    private static IEnumerable<string> ArityFacts(ArgumentArity arity)
    {
        if (arity.MinimumNumberOfValues == 0)
        {
            yield return "takes no value";
        }

        if (arity.MinimumNumberOfValues <= 1 && arity.MaximumNumberOfValues >= 1)
        {
            yield return "takes one value";
        }

        if (arity.MaximumNumberOfValues > 1)
        {
            yield return "takes several values";
        }
    }

    private static string DefaultFact(object? value) => string.Create(CultureInfo.InvariantCulture, $"default {value}");

    private IEnumerable<string> Describe(Command command, string name)
    {
        List<string> lines = [name, .. command.Aliases.Select(alias => $"{name}: alias {alias}")];
        foreach ((int index, Argument argument) in command.Arguments.Index())
        {
            string prefix = $"{name} argument {index + 1}: ";
            lines.AddRange(ArityFacts(argument.Arity).Select(fact => prefix + fact));
            if (argument.HasDefaultValue)
            {
                lines.Add(prefix + DefaultFact(argument.GetDefaultValue()));
            }
        }

        foreach (Option option in command.Options)
        {
            lines.AddRange(OptionFacts(option, name).Select(fact => $"{name} {option.Name}: {fact}"));
        }

        return lines.Concat(command.Subcommands.SelectMany(subcommand => Describe(subcommand, $"{name} {subcommand.Name}")));
    }

    private List<string> OptionFacts(Option option, string command)
    {
        List<string> facts = [.. ArityFacts(option.Arity), .. option.Aliases.Select(alias => $"alias {alias}")];
        if (option.Required)
        {
            facts.Add("required");
        }

        if (option.HasDefaultValue)
        {
            facts.Add(DefaultFact(option.GetDefaultValue()));
        }

        // A flag's only choices are True and False.
        if (option.Arity.MinimumNumberOfValues > 0)
        {
            facts.AddRange(AcceptedChoices(option, command).Select(choice => $"choice {choice}"));
        }

        return facts;
    }

    /// <summary>Of the choices that the option offers or once offered, those that the parser accepts.</summary>
    private IEnumerable<string> AcceptedChoices(Option option, string command)
    {
        string[] inHelp = option.HelpName?.Split('|') is { Length: > 1 } words ? words : [];
        string prefix = $"{command} {option.Name}: choice ";
        IEnumerable<string> candidates =
        [
            .. inHelp,
            .. option.GetCompletions(CompletionContext.Empty).Select(completion => completion.Label),
            .. recorded.Where(line => line.StartsWith(prefix, StringComparison.Ordinal)).Select(line => line[prefix.Length..]),
        ];

        // Choices are in lower case. Capitals mark a placeholder, as in a|b|FILE, or the name of an enum's member.
        return candidates.Distinct().Where(choice => !choice.Any(char.IsUpper) && Accepts(command, option, choice));
    }

    private bool Accepts(string command, Option option, string value)
    {
        ParseResult parsed = root.Parse([.. command.Split(' ').Skip(1), option.Name, value]);
        OptionResult? result = parsed.GetResult(option);
        return !parsed.Errors.Any(error => error.SymbolResult == result || error.SymbolResult?.Parent == result);
    }
}
