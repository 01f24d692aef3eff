using System.CommandLine;
using Sonant.Evaluation;

namespace Sonant.Cli.Commands;

/// <summary>The options that say which labels are compared with a reference, and how they are folded first.</summary>
internal sealed class ScoringInput
{
    private readonly Option<string> tier = OptionChecks.Text(
        "--tier", "NAME", "The tier to score; by default the first that both sides have.");

    private readonly Option<string> hypothesisTier = OptionChecks.Text(
        "--hypothesis-tier", "NAME", "The hypothesis's tier, if it has another name.");

    private readonly Option<string> map = OptionChecks.Text(
        "--map", "timit-39|timit-48|timit-arpabet|FILE",
        "Fold the labels of both sides. FILE has 'from to' lines; a lone 'from' deletes.");

    private readonly Option<bool> ignoreStress = OptionChecks.Flag("--ignore-stress", "Drop stress digits and marks.");
    private readonly Option<bool> keepSilence = OptionChecks.Flag("--keep-silence", "Score silence like any other label.");

    public IEnumerable<Option> Options => [tier, hypothesisTier, map, ignoreStress, keepSilence];

    public ScoringOptions Read(ParseResult parsed, string referenceName, string hypothesisName) => new()
    {
        Tier = parsed.GetValue(tier),
        HypothesisTier = parsed.GetValue(hypothesisTier),
        Map = MapOf(parsed.GetValue(map)),
        IgnoreStress = parsed.GetValue(ignoreStress),
        KeepSilence = parsed.GetValue(keepSilence),
        ReferenceName = referenceName,
        HypothesisName = hypothesisName,
    };

    private static LabelMap? MapOf(string? name) => name switch
    {
        null => null,
        "timit-39" => LabelMap.Timit39,
        "timit-48" => LabelMap.Timit48,
        "timit-arpabet" => LabelMap.TimitArpabet,
        _ when Path.Exists(name) || name.AsSpan().ContainsAny("./\\") => LabelMap.Load(name),
        _ => throw new UsageException($"--map takes timit-39, timit-48, timit-arpabet or a file, and '{name}' is none of them."),
    };
}
