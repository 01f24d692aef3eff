using System.CommandLine;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.Features;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant features</c>: writes a vector for each frame, by <see cref="FeatureExtractor"/>.</summary>
internal sealed class FeaturesCommand : SonantCommand
{
    private const string ModelHasFrontEnd = "does not go with a model, which has its own front end";

    private static readonly FeatureOptions Defaults = new();

    private readonly CorpusOptionSet corpusOptions = new("INPUT", "Audio files or corpus folders.", TranscriptUse.OnlyForTurns);
    private readonly PathOption output = PathOption.MainOutput("PATH", "The file to write; standard output by default.");

    private readonly ChoiceOption<FeatureFormat> format = new(
        "--format", "The output's format. By default the extension of -o chooses it, and anything else gets tsv.");

    private readonly ChoiceOption<FeatureKind> kind = new(
        "--kind", "The kind of features; mfcc by default. Posteriors are those of --model, or else of the bundled model.");

    private readonly PathOption model = PathOption.Input(
        "--model",
        "MODEL",
        $"Write the features that this model scores, or with --kind its posteriors: {ModelOptionSet.ModelValues}.");

    private readonly Option<int?> differences = OptionFactory.Number<int>(
        "--differences", "How many orders of differences (deltas) to append; by default 2 for mfcc and 0 for log-mel.", 0, 2);

    private readonly Option<int?> melBands = OptionFactory.Number<int>("--mel-bands", "The number of mel filters.", 13, 128);

    private readonly Option<bool> noNormalize = OptionFactory.Flag(
        "--no-normalize", "Do not normalise each speaker's means and variances.");

    private readonly Option<int?> sampleRate = OptionFactory.SampleRate("The rate to resample to; 16000 by default.");

    public FeaturesCommand()
        : base("features", "Write MFCCs, log-mel energies or posteriorgrams for NumPy, Kaldi or a spreadsheet.") =>
        Declare(
            [corpusOptions.Paths],
            OptionGroup.Everyday(output, format, kind, model),
            new("Front end, when there is no model", FrontEndOptions),
            corpusOptions.Group);

    private IEnumerable<Option> FrontEndOptions => [differences, melBands, noNormalize, sampleRate];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(output);
        FeatureFormat chosenFormat =
            parsed.GetValue(format) ?? ChoiceOption<FeatureFormat>.FindByExtension(path ?? "") ?? FeatureFormat.Tsv;
        if (path is null && chosenFormat != FeatureFormat.Tsv)
        {
            throw new UsageException("A binary format needs a file; name one with -o.");
        }

        CheckOptionsApply(parsed);
        OutputGuard.CheckFile(parsed, output);
        var extractor = new FeatureExtractor(new FeatureOptions
        {
            Kind = parsed.GetValue(kind) ?? Defaults.Kind,
            MelBands = parsed.GetValue(melBands),
            Differences = parsed.GetValue(differences),
            Normalize = !parsed.GetValue(noNormalize),
            SampleRate = parsed.GetValue(sampleRate) ?? Defaults.SampleRate,
            Model = parsed.GetValue(model) is { } modelName ? ModelCatalog.Open(modelName) : null,
            Threads = Threads(parsed),
        });
        Corpus corpus = corpusOptions.Load(parsed, terminal);

        FeatureResult result = terminal.ShowProgress(progress => extractor.Extract(corpus, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        OutputGuard.RequireResults(result.Utterances.Count);
        if (path is null)
        {
            FeatureFile.WriteTsv(terminal.Output, result.Utterances);
        }
        else
        {
            FeatureFile.Save(path, result.Utterances, chosenFormat);
        }
    }

    private void CheckOptionsApply(ParseResult parsed)
    {
        if (parsed.GetValue(kind) is FeatureKind.Posteriors or FeatureKind.StatePosteriors)
        {
            parsed.Refuse(FrontEndOptions, ModelHasFrontEnd);
        }
        else if (parsed.Has(model))
        {
            parsed.Refuse([kind, .. FrontEndOptions], ModelHasFrontEnd);
        }
    }
}
