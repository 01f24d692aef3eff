using System.CommandLine;

namespace Sonant.Cli.Commands;

/// <summary>The options of recognition with an svm model.</summary>
internal sealed class SvmScoringInput
{
    private readonly Option<double?> tying = OptionChecks.Number<double>(
        "--tying", "With an svm model, tie two states if their machine's accuracy is below this.", 0, 1);

    private readonly Option<double?> pruning = OptionChecks.Number<double>(
        "--prune", "With an svm model, skip the machines of states this many times less likely than the best.", 1, 1e15);

    private readonly ChoiceOption<SvmContext> context = new(
        "--svm-context", "How an svm model uses its machines in context; ratio by default.");

    public IEnumerable<Option> Options => [tying, pruning, context];

    public SvmScoringOptions Load(ParseResult parsed, SpeechModel model)
    {
        OptionChecks.Refuse(parsed, model.WasTrainedWith(RecipeOptions.Svm) ? [] : Options, "goes only with an svm model");
        return new SvmScoringOptions
        {
            Tying = parsed.GetValue(tying) ?? 0,
            Pruning = parsed.GetValue(pruning),
            Context = parsed.GetValue(context) ?? SvmContext.Ratio,
        };
    }
}
