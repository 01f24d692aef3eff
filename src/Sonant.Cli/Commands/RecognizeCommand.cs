using System.CommandLine;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Execution;

namespace Sonant.Cli.Commands;

internal sealed class RecognizeCommand : CorpusCommand
{
    private readonly CorpusInput input = new("INPUT", "Audio files or corpus folders.") { NeedsText = false };
    private readonly ModelInput sources = ModelInput.OrBundled();
    private readonly SearchInput search = new(
        "How to fit the model to each speaker; by default only a sat model, or one trained from it, is adapted.");
    private readonly AnnotationOutput output = new(AnnotationFormat.Text);
    private readonly SvmScoringInput svm = new();
    private readonly LatticeOutput lattices = new();

    private readonly Option<bool> keepSilence = OptionChecks.Flag(
        "--keep-silence", "Label pauses 'sil' instead of leaving gaps.");

    private readonly Option<double?> span = OptionChecks.Number<double>(
        "--adapt-span", "Adapt to each run of about this many seconds of a speaker, not to all of them.", 0.01, 1e9);

    public RecognizeCommand()
        : base("recognize", "Recognise the phones or words in recordings.") =>
        Declare(
            [input.Paths],
            [
                .. sources.Options, .. output.Options, .. search.Options, span, .. svm.Options, .. lattices.Options, keepSilence,
                .. input.Options, .. Cluster.Options,
            ]);

    protected override CorpusJob Prepare(ParseResult parsed, Terminal terminal)
    {
        Corpus corpus = input.Load(parsed);
        output.Check(parsed, several: corpus.ResultCount > 1 || lattices.WantsAlternatives(parsed));
        lattices.Check(parsed);
        SpeechModel model = sources.LoadOrBundled(parsed);
        RecognitionOptions options = search.Load(parsed);
        var recognizer = new Recognizer(model, options with
        {
            Lexicon = sources.LoadLexicon(parsed, model, terminal),
            Adaptation = options.Adaptation with { SpanSeconds = parsed.GetValue(span) },
            KeepLattices = lattices.IsWanted(parsed),
            KeepSilence = parsed.GetValue(keepSilence),
            Svm = svm.Load(parsed, model),
            Threads = Threads(parsed),
        });
        Findings Recognize(Share share, IProgress<ProgressReport>? progress)
        {
            CorpusResult result = recognizer.Recognize(share.Of(corpus), progress, terminal.Cancellation);
            lattices.Save(parsed, result.Lattices);
            Annotation[]? alternatives = lattices.Alternatives(parsed, result.Lattices);
            return Findings.Of(result) with { Annotations = alternatives ?? result.Annotations };
        }

        return new CorpusJob(corpus, Recognize)
        {
            // An utterance's alternatives stay together, in their order.
            Merge = shares =>
                Findings.Merge(shares, lattices.WantsAlternatives(parsed) ? each => each.Id[..each.Id.LastIndexOf('-')] : null),
            Finish = findings =>
            {
                terminal.Report(findings.Problems);
                output.Write(parsed, findings.Annotations, null, terminal);
            },
        };
    }
}
