using System.CommandLine;

namespace Sonant.Cli.Commands;

/// <summary>The options that weigh the language model against the acoustic model.</summary>
internal sealed class WeightOptions
{
    public Option<double?> Language { get; } = OptionChecks.Number<double>(
        "--lm-weight", "The weight of the language model.", 0.01, 100);

    public Option<double?> InsertionPenalty { get; } = OptionChecks.Number<double>(
        "--insertion-penalty", "The cost of each word or phone; higher gives fewer.", -100, 100);

    public IEnumerable<Option> Options => [Language, InsertionPenalty];
}
