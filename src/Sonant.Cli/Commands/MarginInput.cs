using System.CommandLine;

namespace Sonant.Cli.Commands;

/// <summary>The options of large-margin training, for speech and for vectors.</summary>
internal sealed class MarginInput
{
    private readonly Option<int?> components = OptionChecks.Number<int>(
        "--components", $"Ellipsoids in each state, bin or class; {new MarginOptions().Components} by default.", 1, 8);

    private readonly Option<int?> passes = OptionChecks.Number<int>(
        "--passes", "The most passes of margin training; 0 gives its maximum-likelihood start.", 0, 10_000);

    private readonly ChoiceOption<MarginSolver> solver = new("--solver", "How the margin is optimised; stochastic by default.");

    private readonly Option<double?> learningRate = OptionChecks.Number<double>(
        "--learning-rate", "Multiplies the usual length of a step; 1 by default.", 0.0001, 10_000);

    private readonly Option<double?> margin = OptionChecks.Number<double>(
        "--margin", "The lead, in log-likelihood, that the right answer should have at each frame.", 0.001, 1000);

    private readonly Option<double?> scale = OptionChecks.Number<double>(
        "--soft-max-scale", "Multiplies the scores of paths in the soft-max; the smaller, the more rivals count.", 0.001, 10);

    private readonly Option<double?> trace = OptionChecks.Number<double>(
        "--trace-weight", "The weight of the trace regulariser, against the mean loss of a frame.", 0, 1);

    private readonly Option<double?> perturbation = OptionChecks.Number<double>(
        "--perturbation", "How much to distort the training vectors at random, as a share of their standard deviation.", 0, 2);

    private readonly Option<bool> fixedTargets = OptionChecks.Flag(
        "--fixed-targets",
        "Make the likeliest ellipsoid at the start win each frame, not its whole mixture. The loss is then convex.");

    public IEnumerable<Option> Options => [components, passes, solver, learningRate, margin, trace, perturbation, fixedTargets];

    /// <summary>The options of every kind of margin training.</summary>
    public IEnumerable<Option> CommonOptions => [passes, learningRate, margin];

    /// <summary>The options that mean nothing for diagonal Gaussians.</summary>
    public IEnumerable<Option> EllipsoidOptions => [components, solver, trace, perturbation];

    public Option FixedTargets => fixedTargets;

    /// <summary>Those that mean nothing for separate frames.</summary>
    public IEnumerable<Option> SequenceOptions => [scale];

    public MarginOptions Load(ParseResult parsed) => new()
    {
        Components = parsed.GetValue(components) ?? new MarginOptions().Components,
        Passes = parsed.GetValue(passes),
        Solver = parsed.GetValue(solver) ?? MarginSolver.Stochastic,
        LearningRate = parsed.GetValue(learningRate) ?? 1,
        Margin = parsed.GetValue(margin),
        SoftMaxScale = parsed.GetValue(scale),
        Trace = parsed.GetValue(trace),
        Perturbation = parsed.GetValue(perturbation),
        FixedTargets = parsed.GetValue(fixedTargets),
    };
}
