using System.CommandLine;

namespace Sonant.Cli.Commands;

/// <summary>The options of the semi-Markov recipe.</summary>
internal sealed class SemiMarkovInput
{
    private static readonly SemiMarkovOptions Defaults = new();

    private readonly Option<int?> bins = OptionChecks.Number<int>(
        "--bins", $"Equal parts of a phone, each with its own ellipsoids; {Defaults.Bins} by default.", 1, 5);

    private readonly Option<bool> noDurations = OptionChecks.Flag("--no-durations", "Leave out the duration features.");

    private readonly Option<int?> lengthStep = OptionChecks.Number<int>(
        "--length-step",
        $"The step in frames between the long lengths that are searched; {Defaults.LengthStep} by default.",
        1,
        10);

    private readonly ChoiceOption<SemiMarkovLoss> loss = new("--loss", "Which rivals count in training; soft-max by default.");

    public IEnumerable<Option> Options => [bins, noDurations, lengthStep, loss];

    public SemiMarkovOptions Load(ParseResult parsed) => new()
    {
        Bins = parsed.GetValue(bins) ?? Defaults.Bins,
        Durations = !parsed.GetValue(noDurations),
        LengthStep = parsed.GetValue(lengthStep) ?? Defaults.LengthStep,
        Loss = parsed.GetValue(loss) ?? Defaults.Loss,
    };
}
