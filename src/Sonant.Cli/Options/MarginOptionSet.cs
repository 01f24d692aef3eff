using System.CommandLine;
using Sonant.LargeMargin;

namespace Sonant.Cli.Options;

/// <summary>The options of large-margin training, for speech and for vectors.</summary>
internal sealed class MarginOptionSet
{
    private static readonly MarginOptions Defaults = new();

    private readonly Option<int?> components = OptionFactory.Number<int>(
        "--components",
        $"The number of ellipsoids (full-covariance Gaussians) in each state, bin or class; {Defaults.Components} by default.",
        1,
        Ellipsoids.MaxComponents);

    private readonly Option<int?> passes = OptionFactory.Number<int>(
        "--passes", "The maximum number of passes. With 0, the result is the initial maximum-likelihood model.", 0, 10_000);

    private readonly ChoiceOption<MarginSolver> solver = new("--solver", "How the loss is minimised; stochastic by default.");

    private readonly Option<double?> learningRate = OptionFactory.Number<double>(
        "--learning-rate", "A factor on the step size; 1 by default.", 0.0001, 10_000);

    private readonly Option<double?> margin = OptionFactory.Number<double>(
        "--margin", "The log-likelihood by which the correct label should beat its competitors at each frame.", 0.001, 1000);

    private readonly Option<double?> traceWeight = OptionFactory.Number<double>(
        "--trace-weight", "The weight of the trace regulariser, relative to the mean loss per frame.", 0, 1);

    private readonly Option<double?> perturbation = OptionFactory.Number<double>(
        "--perturbation", "How much to distort the training vectors at random, as a fraction of their standard deviation.", 0, 2);

    private readonly Option<double?> mixtureScale = OptionFactory.Number<double>(
        "--mixture-scale",
        "The factor on the ellipsoids' scores inside the log-sum of their mixture. The smaller it is, the more share each frame.",
        0.01,
        1);

    private readonly Option<double?> normWeight = OptionFactory.Number<double>(
        "--norm-weight", "The weight of half the squared norm of all parameters, relative to the mean loss per frame.", 0, 1);

    public Option<bool> FixedTargets { get; } = OptionFactory.Flag(
        "--fixed-targets",
        "Score the correct label only by its ellipsoid that was likeliest at the start, not by its whole mixture. The loss is "
        + "then convex.");

    /// <summary>An option that applies only to training on sequences, and so is not among <see cref="Options"/>.</summary>
    public Option<double?> SoftMaxScale { get; } = OptionFactory.Number<double>(
        "--soft-max-scale",
        "The factor on the paths' scores inside the soft-max. The smaller it is, the more competitors count.",
        0.001,
        10);

    /// <summary>The options of training on separate frames or vectors.</summary>
    public IEnumerable<Option> Options =>
        [components, passes, solver, learningRate, margin, traceWeight, perturbation, FixedTargets];

    /// <summary>The options that every kind of margin training uses.</summary>
    public IEnumerable<Option> CommonOptions => [passes, learningRate, margin];

    /// <summary>The options that apply to ellipsoids, and not to diagonal Gaussians.</summary>
    public IEnumerable<Option> EllipsoidOptions => [components, solver, traceWeight, perturbation];

    /// <summary>The options that apply to the ellipsoids of speech only, and so are not among <see cref="Options"/>.</summary>
    public IEnumerable<Option> SpeechEllipsoidOptions => [mixtureScale, normWeight];

    public MarginOptions Read(ParseResult parsed) => new()
    {
        Components = parsed.GetValue(components) ?? Defaults.Components,
        Passes = parsed.GetValue(passes),
        Solver = parsed.GetValue(solver) ?? MarginSolver.Stochastic,
        LearningRate = parsed.GetValue(learningRate) ?? 1,
        Margin = parsed.GetValue(margin),
        SoftMaxScale = parsed.GetValue(SoftMaxScale),
        MixtureScale = parsed.GetValue(mixtureScale),
        NormWeight = parsed.GetValue(normWeight) ?? 0,
        Trace = parsed.GetValue(traceWeight),
        Perturbation = parsed.GetValue(perturbation),
        FixedTargets = parsed.GetValue(FixedTargets),
    };
}
