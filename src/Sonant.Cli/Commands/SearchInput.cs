using System.CommandLine;
using Sonant.Text;

namespace Sonant.Cli.Commands;

/// <summary>The options of the commands that recognise speech: what may be said, how to search, and how to adapt.</summary>
internal sealed class SearchInput(string adaptDescription)
{
    private static readonly AdaptationOptions Defaults = new();

    private readonly Option<bool> phones = OptionChecks.Flag("--phones", "Recognise phones; --lm is then a model of phones.");
    private readonly ChoiceOption<AdaptationMethod> adapt = new("--adapt", adaptDescription);
    private readonly ChoiceOption<LatticeKind> latticeKind = new(
        "--lattice-kind", "The search's own (the default), or from word traces.");
    private readonly Option<double?> beam = OptionChecks.Number<double>("--beam", "Wider is slower and more exact.", 1, 100_000);

    private readonly Option<string> languageModel = OptionChecks.Text(
        "--lm", "ARPA", "An n-gram model of words. Without it or --phrases, phones are recognised with the model's own n-gram.");

    private readonly Option<string> phrases = OptionChecks.Text(
        "--phrases", "FILE", "A text file with a phrase on each line; each utterance is taken for one of them.");

    private readonly Option<double?> latticeBeam = OptionChecks.Number<double>(
        "--lattice-beam", "How far below the best a path of a lattice may be.", 0.1, 1000);

    private readonly Option<int?> rounds = OptionChecks.Number<int>(
        "--adapt-rounds", $"How many times to search and estimate; {Defaults.Rounds} by default.", 1, 10);

    private readonly Option<double?> threshold = OptionChecks.Number<double>(
        "--adapt-threshold",
        $"The least phone posterior that the lattice methods use; {Defaults.ConfidenceThreshold} by default.",
        0,
        1);

    private readonly ChoiceOption<SemiMarkovUse> semiMarkov = new(
        "--semi-markov", "What a semi-markov model's segments do; by default they rescore triphones, or search for phones.");

    public WeightOptions Weights { get; } = new();

    public IEnumerable<Option> Options =>
    [
        phones, languageModel, phrases, adapt, rounds, threshold, .. Weights.Options, beam, latticeBeam, latticeKind, semiMarkov,
    ];

    /// <summary>True when something says what may be recognised.</summary>
    public bool NamesGrammar(ParseResult parsed) =>
        parsed.GetValue(phones) || parsed.GetValue(languageModel) is not null || parsed.GetValue(phrases) is not null;

    public RecognitionOptions Load(ParseResult parsed)
    {
        (string? modelPath, string? phrasePath) = (parsed.GetValue(languageModel), parsed.GetValue(phrases));
        if (phrasePath is not null && (modelPath is not null || parsed.GetValue(latticeKind) == LatticeKind.Map))
        {
            throw new UsageException("--phrases goes with neither --lm nor --lattice-kind map.");
        }

        return new RecognitionOptions
        {
            LanguageModel = modelPath is null ? null : LanguageModel.Load(modelPath),
            Phrases = phrasePath is null ? null : SentenceFile.Read(phrasePath, new SentenceOptions { KeepCase = true }),
            Phones = parsed.GetValue(phones),
            LanguageWeight = parsed.GetValue(Weights.Language),
            InsertionPenalty = parsed.GetValue(Weights.InsertionPenalty),
            Beam = parsed.GetValue(beam),
            LatticeBeam = parsed.GetValue(latticeBeam),
            LatticeKind = parsed.GetValue(latticeKind) ?? LatticeKind.Search,
            SemiMarkov = parsed.GetValue(semiMarkov),
            Adaptation = new AdaptationOptions
            {
                Method = parsed.GetValue(adapt),
                Rounds = parsed.GetValue(rounds) ?? Defaults.Rounds,
                ConfidenceThreshold = parsed.GetValue(threshold) ?? Defaults.ConfidenceThreshold,
            },
        };
    }
}
