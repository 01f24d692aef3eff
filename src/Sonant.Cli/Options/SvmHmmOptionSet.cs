using System.CommandLine;

namespace Sonant.Cli.Options;

/// <summary>The options of the svm recipe that concern speech. <see cref="SvmOptionSet"/> has those of the SVMs.</summary>
internal sealed class SvmHmmOptionSet
{
    private static readonly SvmHmmOptions Defaults = new();

    private readonly Option<int?> framesPerClass = OptionFactory.Number<int>(
        "--frames-per-class",
        "The maximum number of a state's frames to train on; about 2000 by default. Fewer are faster.",
        20,
        100_000);

    private readonly Option<int?> contextPairs = OptionFactory.Number<int>(
        "--context-pairs",
        $"How many confusable pairs of states get context-dependent SVMs; {Defaults.ContextPairs} by default.",
        0,
        10_000);

    private readonly Option<double?> contextSeconds = OptionFactory.Number<double>(
        "--context-seconds",
        $"The time allowed for training the context-dependent SVMs; {Defaults.ContextTime.TotalSeconds} by default.",
        0,
        1e7);

    private readonly Option<bool> noSpeakerTransforms = OptionFactory.Flag(
        "--no-speaker-transforms", "Use the spliced features of a sat model in --from without adapting them to each speaker.");

    public IEnumerable<Option> Options => [framesPerClass, contextPairs, contextSeconds, noSpeakerTransforms];

    public SvmHmmOptions Read(ParseResult parsed) => new()
    {
        FramesPerClass = parsed.GetValue(framesPerClass),
        ContextPairs = parsed.GetValue(contextPairs) ?? Defaults.ContextPairs,
        ContextTime = parsed.GetValue(contextSeconds) is { } seconds ? TimeSpan.FromSeconds(seconds) : Defaults.ContextTime,
        SpeakerTransforms = !parsed.GetValue(noSpeakerTransforms),
    };
}
