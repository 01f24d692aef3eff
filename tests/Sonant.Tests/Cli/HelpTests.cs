using System.CommandLine;
using System.CommandLine.Parsing;
using Sonant.Cli.Commands;
using Sonant.Cli.Options;
using Sonant.Cli.Output;

namespace Sonant.Tests.Cli;

/// <summary>Checks each command's help: its headings, its layout and its examples.</summary>
public sealed class HelpTests
{
    private const int MaxOptionsUnderHeading = 11;
    private const int MaxLineWidth = 120;

    public static TheoryData<string> Commands => [.. CommandList.Create().Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void HelpEndsWithExamplesThatParse(string name)
    {
        SonantCommand command = CommandList.Create(name).Single();
        IEnumerable<string[]> examples = HelpExamples.Of(name).Concat(HelpExamples.Of("sonant").SkipLast(1))
            .Select(example => CommandLineParser.SplitCommandLine(example.Arguments).ToArray())
            .Where(words => words[0] == name);

        Assert.Contains($"Examples:\n  sonant {name}", HelpOf(name));
        Assert.All(examples, words => Assert.Empty(command.Parse(words[1..]).Errors));
        Assert.Distinct(command.Options.SelectMany(option => option.Aliases.Append(option.Name)));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void EveryOptionIsListedOnceUnderAHeadingOfFewOptions(string name)
    {
        SonantCommand command = CommandList.Create(name).Single();
        OrderedDictionary<string, string[]> sections = OptionsByHeading(name);

        Assert.Equal([.. command.Options.Select(option => option.Name), "--help"], sections.Values.SelectMany(names => names));
        Assert.All(sections.Values, names => Assert.InRange(names.Length, 1, MaxOptionsUnderHeading));
    }

    [Theory]
    [InlineData("train", "--output", "--lexicon", "--graphemes", "--recipe", "--from")]
    [InlineData("align", "--output", "--format", "--model", "--lexicon", "--text")]
    [InlineData("recognize", "--output", "--format", "--model", "--lm")]
    [InlineData("search", "--output", "--queries", "--query", "--model")]
    public void EverydayOptionsComeFirstAndTheClustersLast(string name, params string[] everyday)
    {
        OrderedDictionary<string, string[]> sections = OptionsByHeading(name);

        Assert.Subset(sections.GetAt(0).Value.ToHashSet(), everyday.ToHashSet());
        Assert.Equal(["Running on a cluster", "Options of every command"], sections.Keys.TakeLast(2));
        Assert.Contains("--partition", sections["Running on a cluster"]);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void DescriptionsAreWrappedWithoutLosingAWord(string name)
    {
        string help = HelpOf(name);
        string unwrapped = string.Join(' ', help.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));

        Assert.All(help.Split('\n'), line => Assert.InRange(line.Length, 0, MaxLineWidth));
        Assert.All(CommandList.Create(name).Single().Options, option => Assert.Contains(option.Description!, unwrapped));
    }

    // An option that is not a PathOption would escape the guard against overwriting an input.
    [Theory]
    [MemberData(nameof(Commands))]
    public void EveryOptionThatHelpShowsWithAPathIsAPathOption(string name)
    {
        IEnumerable<Option> takingPaths = CommandList.Create(name).Single().Options
            .Where(option => option.HelpName is "FILE" or "MODEL" or "ARPA" or "PATH" or "DIR" or "FOLDER");

        Assert.All(takingPaths, option => Assert.IsType<PathOption>(option));
    }

    private static string HelpOf(string name) => Outcome.OfSonant(name, "--help").Succeeded().Output;

    // Reads the printed help, in which a blank line ends each section and an option's line is indented by two spaces.
    private static OrderedDictionary<string, string[]> OptionsByHeading(string name)
    {
        OrderedDictionary<string, string[]> sections = [];
        foreach (string[] lines in HelpOf(name).Split("\n\n").Select(section => section.Split('\n')))
        {
            string[] optionNames = [.. lines.Where(line => line.StartsWith("  -", StringComparison.Ordinal)).Select(LongNameIn)];
            if (optionNames.Length > 0)
            {
                sections.Add(lines[0].TrimEnd(':'), optionNames);
            }
        }

        return sections;
    }

    private static string LongNameIn(string line) =>
        line.Split(' ').First(word => word.StartsWith("--", StringComparison.Ordinal));
}
