using System.CommandLine;
using System.CommandLine.Parsing;
using System.IO.Hashing;
using Sonant.Cli.Presets;
using Sonant.IO;

namespace Sonant.Cli.Cluster;

/// <summary>
/// A command line in the form that identifies a cluster run and that its tasks parse again. It leaves out the options that
/// cannot change the result: those of the cluster, <c>--threads</c> and <c>--quiet</c>. A preset is recorded as the
/// options that it stands for.
/// </summary>
/// <param name="WorkingDirectory">The folder that its relative paths start from.</param>
/// <param name="Words">The command's name, its options, <c>--</c>, and its positional arguments.</param>
internal sealed record RecordedCommandLine(string WorkingDirectory, string[] Words)
{
    public string CommandName => Words[0];

    public static RecordedCommandLine Of(ParseResult parsed, IEnumerable<Option> clusterOptions)
    {
        HashSet<string> omitted = [.. clusterOptions.Select(option => option.Name), "--threads", "--quiet", PresetOption.Name];
        Command command = parsed.CommandResult.Command;
        IEnumerable<string> options = parsed.CommandResult.Children.OfType<OptionResult>()
            .Where(given => !given.Implicit && !omitted.Contains(given.Option.Name))
            .SelectMany(WordsOf);
        IEnumerable<string> arguments = command.Arguments
            .SelectMany(argument => parsed.GetResult(argument)!.Tokens)
            .Select(token => token.Value);
        return new RecordedCommandLine(Environment.CurrentDirectory, [command.Name, .. options, "--", .. arguments]);
    }

    public static RecordedCommandLine Read(BinaryReader reader) => new(reader.ReadString(), reader.ReadList(reader.ReadString));

    public void Write(BinaryWriter writer)
    {
        writer.Write(WorkingDirectory);
        writer.WriteList<string>(Words, writer.Write);
    }

    public ulong Hash() => XxHash64.HashToUInt64(BinaryFields.Serialize(Write));

    /// <summary>Returns the words for a task that has this many threads.</summary>
    public string[] WithThreads(int threads) => [CommandName, "--threads", $"{threads}", .. Words[1..]];

    // A flag is its name alone. Any other option repeats its name before each of its values.
    private static IEnumerable<string> WordsOf(OptionResult given) => given.Tokens.Count == 0
        ? [given.Option.Name]
        : given.Tokens.SelectMany(token => new[] { given.Option.Name, token.Value });
}
