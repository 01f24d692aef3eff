using System.CommandLine;
using Sonant.Corpora;
using Sonant.Features;

namespace Sonant.Cli.Commands;

internal sealed class FeaturesCommand : SonantCommand
{
    private static readonly FeatureOptions Defaults = new();

    private readonly CorpusInput input = new("INPUT", "Audio files or corpus folders.") { NeedsText = false };
    private readonly ChoiceOption<FeatureKind> kind =
        new("--kind", "mfcc by default. The posteriors are of --model, or of the bundled one.");
    private readonly ChoiceOption<FeatureFormat> format = new(
        "--format", "By default, what the extension of -o names; else tsv.");

    private readonly Option<string> output = OptionChecks.Output("PATH", "The file to write; standard output by default.");

    private readonly Option<string> model = OptionChecks.Text(
        "--model", "MODEL", "Give the features that this model scores, or with --kind its posteriors.");

    private readonly Option<bool> raw = OptionChecks.Flag("--no-normalize", "Keep each speaker's means and variances.");
    private readonly Option<int?> bands = OptionChecks.Number<int>("--mel-bands", "The number of mel filters.", 13, 128);
    private readonly Option<int?> sampleRate = OptionChecks.SampleRate("The rate to resample to; 16000 by default.");

    private readonly Option<int?> differences = OptionChecks.Number<int>(
        "--differences", "Orders of differences to append; 2 for mfcc and 0 for log-mel by default.", 0, 2);

    public FeaturesCommand()
        : base("features", "Write MFCCs, log-mel energies or posteriorgrams for NumPy, Kaldi or a spreadsheet.") =>
        Declare([input.Paths], [output, format, kind, differences, bands, raw, sampleRate, model, .. input.Options]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(output);
        FeatureFormat chosen = parsed.GetValue(format)
            ?? ChoiceOption<FeatureFormat>.Find(Path.GetExtension(path ?? "").TrimStart('.')) ?? FeatureFormat.Tsv;
        if (path is null && chosen != FeatureFormat.Tsv)
        {
            throw new UsageException("A binary format needs a file; name one with -o.");
        }

        bool posteriors = parsed.GetValue(kind) is FeatureKind.Posteriors or FeatureKind.StatePosteriors;
        Option[] frontEnd = [differences, bands, raw, sampleRate];
        OptionChecks.Refuse(
            parsed,
            posteriors ? frontEnd : parsed.GetValue(model) is null ? [] : [kind, .. frontEnd],
            "does not go with a model, which has its own front end");
        OutputChecks.Ensure(path, parsed, output);
        var extractor = new FeatureExtractor(new FeatureOptions
        {
            Kind = parsed.GetValue(kind) ?? Defaults.Kind,
            MelBands = parsed.GetValue(bands),
            Differences = parsed.GetValue(differences),
            Normalize = !parsed.GetValue(raw),
            SampleRate = parsed.GetValue(sampleRate) ?? Defaults.SampleRate,
            Model = parsed.GetValue(model) is { } modelPath ? ModelCatalog.Open(modelPath) : null,
            Threads = Threads(parsed),
        });
        Corpus corpus = input.Load(parsed);
        FeatureResult result = terminal.ShowProgress(progress => extractor.Extract(corpus, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        OutputChecks.RequireAny(result.Utterances.Count);
        if (path is null)
        {
            FeatureFile.WriteTsv(terminal.Output, result.Utterances);
        }
        else
        {
            FeatureFile.Save(path, result.Utterances, chosen);
        }
    }
}
