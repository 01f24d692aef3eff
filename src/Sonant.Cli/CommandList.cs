using Sonant.Cli.Commands;

namespace Sonant.Cli;

/// <summary>The commands, in the order that help lists them.</summary>
internal static class CommandList
{
    private static readonly OrderedDictionary<string, Func<SonantCommand>> Makers = new()
    {
        ["train"] = () => new TrainCommand(),
        ["recognize"] = () => new RecognizeCommand(),
        ["align"] = () => new AlignCommand(),
        ["discover"] = () => new DiscoverCommand(),
        ["search"] = () => new SearchCommand(),
        ["assess"] = () => new AssessCommand(),
        ["adapt"] = () => new AdaptCommand(),
        ["score"] = () => new ScoreCommand(),
        ["report"] = () => new ReportCommand(),
        ["validate"] = () => new ValidateCommand(),
        ["info"] = () => new InfoCommand(),
        ["features"] = () => new FeaturesCommand(),
        ["lm"] = () => new LmCommand(),
        ["g2p"] = () => new G2PCommand(),
        ["classify"] = () => new ClassifyCommand(),
        ["lattice"] = () => new LatticeCommand(),
        ["shard"] = () => new ShardCommand(),
    };

    /// <summary>Only the one that is named, if any is, since declaring all their options takes a tenth of a second.</summary>
    public static SonantCommand[] Create(string name = "") =>
        Makers.TryGetValue(name, out Func<SonantCommand>? make) ? [make()] : [.. Makers.Values.Select(each => each())];
}
