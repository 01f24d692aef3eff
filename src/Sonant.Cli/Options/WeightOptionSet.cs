using System.CommandLine;

namespace Sonant.Cli.Options;

/// <summary>The options that weigh the language model against the acoustic model.</summary>
internal sealed class WeightOptionSet
{
    public Option<double?> LanguageWeight { get; } = OptionFactory.Number<double>(
        "--lm-weight", "The weight of the language model against the acoustic model.", 0.01, 100);

    public Option<double?> InsertionPenalty { get; } = OptionFactory.Number<double>(
        "--insertion-penalty", "The cost of each word or phone; a higher cost gives fewer of them.", -100, 100);

    public IEnumerable<Option> Options => [LanguageWeight, InsertionPenalty];
}
