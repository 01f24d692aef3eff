using System.CommandLine;

namespace Sonant.Cli.Options;

/// <summary>The options of the semi-Markov recipe, which scores whole phone segments instead of frames.</summary>
internal sealed class SemiMarkovOptionSet
{
    private static readonly SemiMarkovOptions Defaults = new();

    private readonly Option<int?> bins = OptionFactory.Number<int>(
        "--bins", $"The number of equal parts of a phone, each with its own ellipsoids; {Defaults.Bins} by default.", 1, 5);

    private readonly Option<bool> noDurations = OptionFactory.Flag(
        "--no-durations", "Leave out the duration score, and give all phones the same range of lengths.");

    private readonly Option<bool> dominantEllipsoid = OptionFactory.Flag(
        "--dominant-ellipsoid", "Score each bin by its one best ellipsoid, instead of mixing the ellipsoids at each frame.");

    private readonly Option<int?> lengthStep = OptionFactory.Number<int>(
        "--length-step",
        $"The step, in frames, between the long segment lengths that the search tries; {Defaults.LengthStep} by default.",
        1,
        10);

    private readonly ChoiceOption<SemiMarkovLoss> loss = new(
        "--loss",
        "Train against all competitors (soft-max, the default), the one that violates the margin most (hard-max), or the "
        + "best-scoring one with no margin (perceptron).");

    public IEnumerable<Option> Options => [bins, noDurations, dominantEllipsoid, lengthStep, loss];

    public SemiMarkovOptions Read(ParseResult parsed) => new()
    {
        Bins = parsed.GetValue(bins) ?? Defaults.Bins,
        Durations = !parsed.GetValue(noDurations),
        DominantEllipsoid = parsed.GetValue(dominantEllipsoid),
        LengthStep = parsed.GetValue(lengthStep) ?? Defaults.LengthStep,
        Loss = parsed.GetValue(loss) ?? Defaults.Loss,
    };
}
