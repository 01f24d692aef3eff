namespace Sonant.Cli.Commands;

/// <summary>The commands, in the order that help lists them.</summary>
internal static class CommandList
{
    private static readonly OrderedDictionary<string, Func<SonantCommand>> Factories = new()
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

    /// <summary>
    /// Creates the command of this name, or all the commands if none has it. Declaring all their options takes a tenth of a
    /// second, which a short run should not spend.
    /// </summary>
    public static SonantCommand[] Create(string name = "") => Factories.TryGetValue(name, out Func<SonantCommand>? createNamed)
        ? [createNamed()]
        : [.. Factories.Values.Select(create => create())];
}
