using System.CommandLine;
using System.CommandLine.Parsing;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.IO;

namespace Sonant.Cli.Presets;

/// <summary>
/// The option <c>--preset paper</c> of one command. It adds the options of a <see cref="Preset"/> to the command line and parses
/// that again, so the command reads them as if they had been typed.
/// </summary>
internal sealed class PresetOption(string commandName)
{
    public const string Name = "--preset";

    private readonly Preset[] presets = [.. PresetTable.All.Where(preset => preset.Command == commandName)];

    /// <summary>The option under its heading, or nothing if the command has no paper.</summary>
    public IEnumerable<OptionGroup> Declare()
    {
        if (presets.Length > 0)
        {
            string description = "Use the settings of the method's paper, except for the options that you give yourself. "
                + string.Join(' ', presets.Where(preset => preset.Flags.Length > 0).Select(Describe));
            yield return new OptionGroup("Reproducing a paper", [OptionFactory.OneOf<string>(Name, description, "paper")]);
        }
    }

    /// <summary>Returns the command line with the preset's options added, or as it is if it names no preset.</summary>
    /// <exception cref="UsageException">The recipe, method or model is from no paper.</exception>
    public ParseResult Expand(string[] args, ParseResult parsed, Terminal terminal)
    {
        if (!IsGiven(parsed, Name))
        {
            return parsed;
        }

        Preset preset = Find(parsed);
        string[] added = [.. preset.Options.Where(option => !IsGiven(parsed, option[0])).SelectMany(option => option)];
        string meaning = added.Length > 0 ? $"stands for {string.Join(' ', added)}" : "adds no options here";
        terminal.Note($"{Name} paper ({preset.Paper}) {meaning}.");
        return parsed.RootCommandResult.Command.Parse([args[0], .. added, .. args[1..]], parsed.Configuration);
    }

    private static string Describe(Preset preset) =>
        preset.Variants.Length > 0 ? $"For {string.Join(", ", preset.Variants)}: {preset.Flags}." : $"They are {preset.Flags}.";

    // An option and its opposite, such as --lda and --no-lda, count as one.
    private static bool IsGiven(ParseResult parsed, string name) => parsed.CommandResult.Children.OfType<OptionResult>()
        .Any(given => !given.Implicit && given.Option.Name.Replace("--no-", "--") == name.Replace("--no-", "--"));

    private static SpeechModel? OpenModel(ParseResult parsed, string option) =>
        parsed.GetValue<string>(option) is { } name ? ModelCatalog.Open(name) : null;

    private static string VariantOf(RecipeDefinition recipe) =>
        recipe is { Recipe: Recipe.Margin, From: not null } ? PresetTable.TriphoneMargin : recipe.Name;

    private static string VariantOf(SpeechModel model) =>
        model is { Recipe: "margin", HasContext: true } ? PresetTable.TriphoneMargin : model.Recipe;

    private Preset Find(ParseResult parsed)
    {
        if (presets is [{ Variants: [] } only])
        {
            return only;
        }

        (string kind, string variant) = ChosenVariant(parsed);
        string others = string.Join(", ", presets.SelectMany(preset => preset.Variants));
        return presets.FirstOrDefault(preset => preset.Variants.Contains(variant))
            ?? throw new UsageException($"{Name} paper has no settings for the {kind} '{variant}', only for {others}.");
    }

    // Returns what chooses among the command's presets, and its value on this command line.
    private (string Kind, string Variant) ChosenVariant(ParseResult parsed) => commandName switch
    {
        "train" => ("recipe", VariantOf(RecipeTable.Find(parsed.GetValue<Recipe?>("--recipe"), OpenModel(parsed, "--from")))),
        "discover" => ("method", MessageText.KebabCase(parsed.GetValue<DiscoveryMethod?>("--method") ?? DiscoveryMethod.Blocked)),
        "classify" when IsGiven(parsed, "--model") =>
            throw new UsageException($"{Name} is for training, and does not go with --model."),
        "classify" =>
            ("method", MessageText.KebabCase(parsed.GetValue<ClassifierMethod?>("--method") ?? ClassifierMethod.Ellipsoids)),
        _ => ("kind of model", VariantOf(OpenModel(parsed, "--model") ?? SpeechModel.English)),
    };
}
