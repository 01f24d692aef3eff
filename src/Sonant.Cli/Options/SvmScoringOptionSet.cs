using System.CommandLine;

namespace Sonant.Cli.Options;

/// <summary>The options of recognition with a model whose states are scored by support vector machines (SVMs).</summary>
internal sealed class SvmScoringOptionSet
{
    private readonly Option<double?> tying = OptionFactory.Number<double>(
        "--tying", "Tie two phones' states if the accuracy of the SVM between them is below this. Off by default.", 0, 1);

    private readonly Option<double?> pruning = OptionFactory.Number<double>(
        "--prune", "Skip a state's SVMs once it is this many times less likely than the best. Off by default.", 1, 1e15);

    private readonly ChoiceOption<SvmContext> context = new(
        "--svm-context", "How the context-dependent SVMs are used; ratio by default.");

    public OptionGroup Group => new("With an svm model", [tying, pruning, context]);

    /// <exception cref="UsageException">An option was given, and the model has no SVMs.</exception>
    public SvmScoringOptions Read(ParseResult parsed, SpeechModel model)
    {
        if (!model.WasTrainedWith(RecipeOptions.Svm))
        {
            parsed.Refuse(Group.Options, "goes only with an svm model");
        }

        return new SvmScoringOptions
        {
            Tying = parsed.GetValue(tying) ?? 0,
            Pruning = parsed.GetValue(pruning),
            Context = parsed.GetValue(context) ?? SvmContext.Ratio,
        };
    }
}
