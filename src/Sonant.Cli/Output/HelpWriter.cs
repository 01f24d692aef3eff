using System.CommandLine;
using Sonant.Cli.Options;

namespace Sonant.Cli.Output;

/// <summary>Prints one command's help. The parser's own help cannot put options under headings.</summary>
internal sealed class HelpWriter(Terminal terminal)
{
    private const int MinLineWidth = 60;
    private const int MaxLineWidth = 120;
    private const int DescriptionColumn = 28;
    private const string Indent = "  ";

    private readonly TextWriter output = terminal.Output;

    // On a screen the last column stays empty, since some terminals wrap as soon as it is filled.
    private readonly int lineWidth =
        terminal.IsInteractive ? Math.Clamp(Console.WindowWidth - 1, MinLineWidth, MaxLineWidth) : MaxLineWidth;

    /// <summary>Prints the description, the usage, the arguments, each group of options, and the examples.</summary>
    public void Write(Command command, IEnumerable<OptionGroup> groups)
    {
        output.WriteLine("Description:");
        output.WriteLine(Indent + command.Description);

        WriteHeading("Usage");
        output.WriteLine($"{Indent}sonant {command.Name} {string.Join(' ', command.Arguments.Select(UsageOf))} [options]");

        WriteHeading("Arguments");
        foreach (Argument argument in command.Arguments)
        {
            WriteEntry($"<{argument.Name}>", argument.Description);
        }

        foreach (OptionGroup group in groups)
        {
            WriteHeading(group.Heading);
            foreach (Option option in group.Options)
            {
                WriteEntry(LabelOf(option), option.Required ? $"{option.Description} Required." : option.Description);
            }
        }

        // This option belongs to the root command. It joins the last group, which has the options of every command.
        WriteEntry("-?, -h, --help", "Show this help.");
        output.WriteLine();
        HelpExamples.Write(output, command.Name);
    }

    private static string UsageOf(Argument argument)
    {
        string usage = argument.Arity.MaximumNumberOfValues > 1 ? $"<{argument.Name}>..." : $"<{argument.Name}>";
        return argument.Arity.MinimumNumberOfValues == 0 ? $"[{usage}]" : usage;
    }

    private static string LabelOf(Option option)
    {
        string names = string.Join(", ", option.Aliases.Append(option.Name));
        return option.HelpName is null ? names : $"{names} <{option.HelpName}>";
    }

    private static IEnumerable<string> WrapWords(string text, int width)
    {
        string line = "";
        foreach (string word in text.Split(' '))
        {
            if (line.Length == 0)
            {
                line = word;
            }
            else if (line.Length + 1 + word.Length <= width)
            {
                line += " " + word;
            }
            else
            {
                yield return line;
                line = word;
            }
        }

        yield return line;
    }

    private void WriteHeading(string heading)
    {
        output.WriteLine();
        output.WriteLine($"{heading}:");
    }

    // A label that would reach the descriptions' column gets a line of its own.
    private void WriteEntry(string label, string? description)
    {
        string margin = Indent + label;
        if (margin.Length + Indent.Length > DescriptionColumn)
        {
            output.WriteLine(margin);
            margin = "";
        }

        foreach (string line in WrapWords(description ?? "", lineWidth - DescriptionColumn))
        {
            output.WriteLine(margin.PadRight(DescriptionColumn) + line);
            margin = "";
        }
    }
}
