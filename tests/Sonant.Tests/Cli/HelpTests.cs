using System.CommandLine;
using System.CommandLine.Parsing;
using Sonant.Cli;

namespace Sonant.Tests.Cli;

public sealed class HelpTests
{
    public static TheoryData<string> Commands => [.. CommandList.Create().Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void HelpEndsWithExamplesThatParse(string name)
    {
        Command command = CommandList.Create().Single(each => each.Name == name);
        Assert.Contains($"Examples:\n  sonant {name}", Outcome.OfSonant(name, "--help").Succeeded().Output);
        Assert.All(Examples.Of(name).Concat(Examples.Of("sonant").SkipLast(1)), example =>
        {
            string[] words = [.. CommandLineParser.SplitCommandLine(example.Arguments)];
            Assert.Empty(words[0] == name ? command.Parse(words[1..]).Errors : []);
        });
        Assert.Distinct(command.Options.SelectMany(option => option.Aliases.Append(option.Name)));
    }
}
