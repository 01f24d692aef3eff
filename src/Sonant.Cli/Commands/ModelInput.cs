using System.CommandLine;
using Sonant.Text;

namespace Sonant.Cli.Commands;

/// <summary>The options with which a command is given a model and pronunciations.</summary>
internal sealed class ModelInput(string modelOption, string modelDescription, bool trains = false)
{
    private readonly Option<string> model = OptionChecks.Text(modelOption, "MODEL", modelDescription);

    private readonly Option<string> lexicon = OptionChecks.Text(
        "--lexicon", "FILE",
        "A pronouncing dictionary in CMUdict, Sphinx, Kaldi or Montreal Forced Aligner form; by default the model's.");

    private readonly Option<string> spelling = OptionChecks.Text(
        "--g2p", "FILE",
        "A spelling model for the words that the lexicon lacks, or 'none' for the filler; by default the model's.");

    private readonly Option<bool> graphemes = OptionChecks.Flag(
        "--graphemes", "Take each letter for a phone, instead of a lexicon.");

    private readonly Option<bool> keepStress = OptionChecks.Flag(
        "--keep-stress", "Keep ARPAbet stress digits, as separate phones.");

    public IEnumerable<Option> Options =>
        trains ? [lexicon, graphemes, keepStress, spelling, model] : [model, lexicon, spelling];

    /// <summary>For commands that fall back on the bundled model.</summary>
    public static ModelInput OrBundled() => new("--model", "The model; by default the bundled English one.");

    public SpeechModel? LoadModel(ParseResult parsed) => parsed.GetValue(model) is { } name ? ModelCatalog.Open(name) : null;

    /// <summary>The named model or else the bundled one, with the spelling model that is asked for.</summary>
    public SpeechModel LoadOrBundled(ParseResult parsed)
    {
        SpeechModel loaded = LoadModel(parsed) ?? SpeechModel.English;
        return parsed.GetValue(spelling) is null ? loaded : loaded.WithSpelling(LoadSpelling(parsed));
    }

    public bool Guesses(ParseResult parsed) => parsed.GetValue(spelling) != "none";

    public SpellingModel? LoadSpelling(ParseResult parsed) =>
        Guesses(parsed) && parsed.GetValue(spelling) is { } path ? ModelCatalog.OpenSpelling(path) : null;

    /// <summary>Null when none is named. Malformed lines are reported as skipped.</summary>
    public Lexicon? LoadLexicon(ParseResult parsed, SpeechModel? forModel, Terminal terminal)
    {
        string? path = parsed.GetValue(lexicon);
        if (trains && parsed.GetValue(graphemes))
        {
            return path is null ? Lexicon.Graphemes : throw new UsageException("Give --lexicon or --graphemes, not both.");
        }

        Lexicon? loaded = path is null ? null
            : forModel is not null ? forModel.LoadLexicon(path)
            : Lexicon.Load(path, new LexiconOptions { KeepStress = trains && parsed.GetValue(keepStress) });
        terminal.Report(loaded?.Problems ?? []);
        return loaded;
    }
}
