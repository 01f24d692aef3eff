using System.CommandLine;
using Sonant.Text;

namespace Sonant.Cli.Options;

/// <summary>The options of the commands that recognise speech: what may be said, how to adapt, and how to search.</summary>
/// <param name="adaptDescription">The description of <c>--adapt</c> in help, since its default depends on the command.</param>
internal sealed class DecodingOptionSet(string adaptDescription)
{
    private static readonly AdaptationOptions Defaults = new();

    private readonly PathOption languageModel = PathOption.Input(
        "--lm", "ARPA", "An n-gram model of words. Without it or --phrases, phones are recognised with the model's own n-gram.");

    private readonly PathOption phrases = PathOption.Input(
        "--phrases", "FILE", "A text file with a phrase on each line. Each utterance is recognised as exactly one of them.");

    private readonly Option<bool> phones = OptionFactory.Flag("--phones", "Recognise phones; --lm is then a model of phones.");

    private readonly ChoiceOption<AdaptationMethod> adaptationMethod = new("--adapt", adaptDescription);

    private readonly Option<int?> adaptationRounds = OptionFactory.Number<int>(
        "--adapt-rounds", $"How many times to recognise and estimate the transforms; {Defaults.Rounds} by default.", 1, 10);

    private readonly Option<double?> confidenceThreshold = OptionFactory.Number<double>(
        "--adapt-threshold",
        $"The lowest phone posterior at which the lattice methods count a frame; {Defaults.ConfidenceThreshold} by default.",
        0,
        1);

    private readonly WeightOptionSet weights = new();

    private readonly Option<double?> beam = OptionFactory.Number<double>(
        "--beam", "The width of the search's beam. A wider beam is slower and more exact.", 1, 100_000);

    private readonly Option<double?> latticeBeam = OptionFactory.Number<double>(
        "--lattice-beam", "How far below the best path a path of a lattice may score.", 0.1, 1000);

    private readonly ChoiceOption<LatticeKind> latticeKind = new(
        "--lattice-kind", "Take lattices from the search itself (the default), or build them from word traces (map).");

    private readonly ChoiceOption<SemiMarkovUse> semiMarkovUse = new(
        "--semi-markov",
        "How to use a semi-Markov model's segment scores. By default they rescore a triphone model's lattices, or else drive "
        + "the search for phones.");

    /// <summary>The options that say what may be recognised.</summary>
    public IEnumerable<Option> GrammarOptions => [languageModel, phrases, phones];

    public IEnumerable<Option> AdaptationOptions => [adaptationMethod, adaptationRounds, confidenceThreshold];

    public OptionGroup SearchGroup => new("Search", [.. weights.Options, beam, latticeBeam, latticeKind, semiMarkovUse]);

    /// <summary>Reads the options, and loads the language model or the phrases that they name.</summary>
    public RecognitionOptions Load(ParseResult parsed)
    {
        string? languageModelPath = parsed.GetValue(languageModel);
        string? phrasePath = parsed.GetValue(phrases);
        if (phrasePath is not null && (languageModelPath is not null || parsed.GetValue(latticeKind) == LatticeKind.Map))
        {
            throw new UsageException("--phrases goes with neither --lm nor --lattice-kind map.");
        }

        return new RecognitionOptions
        {
            LanguageModel = languageModelPath is null ? null : LanguageModel.Load(languageModelPath),
            Phrases = phrasePath is null ? null : SentenceFile.Read(phrasePath, new SentenceOptions { KeepCase = true }),
            Phones = parsed.GetValue(phones),
            LanguageWeight = parsed.GetValue(weights.LanguageWeight),
            InsertionPenalty = parsed.GetValue(weights.InsertionPenalty),
            Beam = parsed.GetValue(beam),
            LatticeBeam = parsed.GetValue(latticeBeam),
            LatticeKind = parsed.GetValue(latticeKind) ?? LatticeKind.Search,
            SemiMarkov = parsed.GetValue(semiMarkovUse),
            Adaptation = new AdaptationOptions
            {
                Method = parsed.GetValue(adaptationMethod),
                Rounds = parsed.GetValue(adaptationRounds) ?? Defaults.Rounds,
                ConfidenceThreshold = parsed.GetValue(confidenceThreshold) ?? Defaults.ConfidenceThreshold,
            },
        };
    }
}
