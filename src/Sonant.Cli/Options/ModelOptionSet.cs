using System.CommandLine;
using Sonant.Cli.Output;
using Sonant.Text;

namespace Sonant.Cli.Options;

/// <summary>The options that give a command its model and its pronunciations.</summary>
/// <param name="modelOptionName">The name of the option that gives the model.</param>
/// <param name="modelDescription">That option's description in help.</param>
internal sealed class ModelOptionSet(
    string modelOptionName = "--model", string modelDescription = ModelOptionSet.DefaultModelDescription)
{
    /// <summary>How help describes the values that <see cref="ModelCatalog"/> resolves.</summary>
    public const string ModelValues = "a file, or 'english' or 'bundled' for the bundled English model";

    public const string DefaultModelDescription = $"The model: {ModelValues}, which is the default.";

    private readonly PathOption model = PathOption.Input(modelOptionName, "MODEL", modelDescription);

    private readonly PathOption lexicon = PathOption.Input(
        "--lexicon",
        "FILE",
        "A pronouncing dictionary in CMUdict, Sphinx, Kaldi or Montreal Forced Aligner form. It replaces the model's lexicon.");

    private readonly PathOption spelling = PathOption.Input(
        "--g2p",
        "FILE",
        $"The spelling model that pronounces the words missing from the lexicon: {ModelValues}. By default it is the model's "
        + "own. With 'none', the filler 'spn' stands in for those words.");

    private readonly Option<bool> graphemes = OptionFactory.Flag(
        "--graphemes", "Treat each letter as a phone, instead of using a lexicon.");

    private readonly Option<string> letters = OptionFactory.Text(
        "--letters", "CHARACTERS", "With --graphemes, further characters that are letters, such as '7!'. The model stores them.");

    private readonly Option<bool> keepStress = OptionFactory.Flag(
        "--keep-stress", "Keep the stress digits of an ARPAbet lexicon, so that AH0 and AH1 are different phones.");

    /// <summary>The options of a command that applies a model.</summary>
    public IEnumerable<Option> Options => [model, lexicon, spelling];

    /// <summary>The options of a command that can define a new phone set.</summary>
    public IEnumerable<Option> PhoneSetOptions => [lexicon, graphemes, letters, keepStress, model];

    public Option SpellingOption => spelling;

    /// <summary>Loads the named model, or returns null if none is named.</summary>
    public SpeechModel? LoadModel(ParseResult parsed) => parsed.GetValue(model) is { } name ? ModelCatalog.Open(name) : null;

    /// <summary>Loads the named model or else the bundled one, and gives it the spelling model of <c>--g2p</c>.</summary>
    public SpeechModel LoadModelOrBundled(ParseResult parsed)
    {
        SpeechModel loaded = LoadModel(parsed) ?? SpeechModel.English;
        return parsed.Has(spelling) ? loaded.WithSpelling(LoadSpelling(parsed)) : loaded;
    }

    /// <summary>Refuses <c>--keep-stress</c> if training starts from a model whose phones have no stress digits.</summary>
    public void CheckStressFits(ParseResult parsed, SpeechModel? startModel)
    {
        if (parsed.GetValue(keepStress) && startModel is { HasStress: false })
        {
            throw new UsageException(
                $"{keepStress.Name} does not go with this {model.Name} model, whose phones have no stress digits. "
                + "Training keeps those phones, so leave out one of the two options.");
        }
    }

    /// <summary>Whether words that the lexicon lacks are pronounced from their spelling.</summary>
    public bool GuessesPronunciations(ParseResult parsed) => parsed.GetValue(spelling) != "none";

    /// <summary>Loads the spelling model of <c>--g2p</c>, or returns null if it names none.</summary>
    public SpellingModel? LoadSpelling(ParseResult parsed) =>
        GuessesPronunciations(parsed) && parsed.GetValue(spelling) is { } name ? ModelCatalog.OpenSpelling(name) : null;

    /// <summary>Loads the named lexicon and reports its malformed lines, or returns null if none is named.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="forModel">The model whose phones the lexicon must use, if there is one.</param>
    /// <param name="terminal">Where to report.</param>
    public Lexicon? LoadLexicon(ParseResult parsed, SpeechModel? forModel, Terminal terminal)
    {
        bool usesGraphemes = parsed.GetValue(graphemes);
        if (!usesGraphemes)
        {
            parsed.Refuse([letters], "goes with --graphemes");
        }

        if (parsed.GetValue(lexicon) is not { } path)
        {
            return usesGraphemes ? Lexicon.GraphemesWith(parsed.GetValue(letters) ?? "") : null;
        }

        if (usesGraphemes)
        {
            throw new UsageException("Give --lexicon or --graphemes, not both.");
        }

        Lexicon loaded = forModel is null
            ? Lexicon.Load(path, new LexiconOptions { KeepStress = parsed.GetValue(keepStress) })
            : forModel.LoadLexicon(path);
        terminal.Report(loaded.Problems);
        return loaded;
    }
}
