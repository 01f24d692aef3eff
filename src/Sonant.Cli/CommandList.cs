using Sonant.Cli.Commands;

namespace Sonant.Cli;

/// <summary>The commands, in the order that help lists them.</summary>
internal static class CommandList
{
    public static SonantCommand[] Create() =>
    [
        new TrainCommand(),
        new RecognizeCommand(),
        new AlignCommand(),
        new DiscoverCommand(),
        new SearchCommand(),
        new AssessCommand(),
        new AdaptCommand(),
        new ScoreCommand(),
        new ReportCommand(),
        new ValidateCommand(),
        new InfoCommand(),
        new FeaturesCommand(),
        new LmCommand(),
        new G2PCommand(),
        new ClassifyCommand(),
        new LatticeCommand(),
        new ShardCommand(),
    ];
}
