using System.CommandLine;
using Sonant.Evaluation;

namespace Sonant.Cli.Options;

/// <summary>The options that say which labels are compared with a reference, and how they are mapped first.</summary>
internal sealed class ScoringOptionSet
{
    private readonly Option<string> tier = OptionFactory.Text(
        "--tier", "NAME", "The tier to score; by default the first that both sides have.");

    private readonly Option<string> hypothesisTier = OptionFactory.Text(
        "--hypothesis-tier", "NAME", "The hypothesis's tier, if it has another name.");

    private readonly PathOption map = PathOption.Input(
        "--map",
        "timit-39|timit-48|timit-arpabet|FILE",
        "Map the labels of both sides. Each line of FILE is 'from to'; a line with only 'from' deletes that label.");

    private readonly Option<bool> ignoreStress = OptionFactory.Flag("--ignore-stress", "Drop stress digits and marks.");
    private readonly Option<bool> keepSilence = OptionFactory.Flag("--keep-silence", "Score silence like any other label.");

    public IEnumerable<Option> Options => [tier, hypothesisTier, map, ignoreStress, keepSilence];

    /// <summary>
    /// Reads the options, and loads the map that they name. The two names are what messages call the two sides.
    /// </summary>
    public ScoringOptions Load(ParseResult parsed, string referenceName, string hypothesisName) => new()
    {
        Tier = parsed.GetValue(tier),
        HypothesisTier = parsed.GetValue(hypothesisTier),
        Map = LoadMap(parsed.GetValue(map)),
        IgnoreStress = parsed.GetValue(ignoreStress),
        KeepSilence = parsed.GetValue(keepSilence),
        ReferenceName = referenceName,
        HypothesisName = hypothesisName,
    };

    private static LabelMap? LoadMap(string? name) => name switch
    {
        null => null,
        "timit-39" => LabelMap.Timit39,
        "timit-48" => LabelMap.Timit48,
        "timit-arpabet" => LabelMap.TimitArpabet,
        _ when LooksLikePath(name) => LabelMap.Load(name),
        _ => throw new UsageException($"--map takes timit-39, timit-48, timit-arpabet or a file, and '{name}' is none of them."),
    };

    private static bool LooksLikePath(string name) => Path.Exists(name) || name.AsSpan().ContainsAny("./\\");
}
