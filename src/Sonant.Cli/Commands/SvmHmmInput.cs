using System.CommandLine;

namespace Sonant.Cli.Commands;

/// <summary>The options of the svm recipe, beyond those of its machines.</summary>
internal sealed class SvmHmmInput
{
    private static readonly SvmHmmOptions Defaults = new();

    private readonly Option<int?> frames = OptionChecks.Number<int>(
        "--frames-per-class", "The most frames of a state to train on; about 2000 by default. Fewer are faster.", 20, 100_000);

    private readonly Option<int?> pairs = OptionChecks.Number<int>(
        "--context-pairs", $"Confusable pairs of states to model in context; {Defaults.ContextPairs} by default.", 0, 10_000);

    private readonly Option<double?> seconds = OptionChecks.Number<double>(
        "--context-seconds", $"The time allowed for those pairs; {Defaults.ContextTime.TotalSeconds} by default.", 0, 1e7);

    private readonly Option<bool> unadapted = OptionChecks.Flag(
        "--no-speaker-transforms", "Take the spliced features of a sat model in --from without adapting them to speakers.");

    public IEnumerable<Option> Options => [frames, pairs, seconds, unadapted];

    public SvmHmmOptions Load(ParseResult parsed) => new()
    {
        FramesPerClass = parsed.GetValue(frames),
        ContextPairs = parsed.GetValue(pairs) ?? Defaults.ContextPairs,
        ContextTime = parsed.GetValue(seconds) is { } given ? TimeSpan.FromSeconds(given) : Defaults.ContextTime,
        SpeakerTransforms = !parsed.GetValue(unadapted),
    };
}
