using System.CommandLine;
using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

internal sealed class RecognizeCommand : SonantCommand
{
    private readonly CorpusInput input = new("INPUT", "Audio files or corpus folders.") { NeedsText = false };
    private readonly ModelInput sources = ModelInput.OrBundled();
    private readonly SearchInput search = new(
        "How to fit the model to each speaker; by default only a sat model, or one trained from it, is adapted.");
    private readonly AnnotationOutput output = new(AnnotationFormat.Text);
    private readonly SvmScoringInput svm = new();
    private readonly LatticeOutput lattices = new();

    private readonly Option<bool> keepSilence = new("--keep-silence")
    {
        Description = "Label pauses 'sil' instead of leaving gaps.",
    };

    private readonly Option<double?> span = OptionChecks.Number<double>(
        "--adapt-span", "Adapt to each run of about this many seconds of a speaker, not to all of them.", 0.01, 1e9);

    public RecognizeCommand()
        : base("recognize", "Recognise the phones or words in recordings.") =>
        Declare(
            [input.Paths],
            [
                .. sources.Options, .. output.Options, .. search.Options, span, .. svm.Options, .. lattices.Options, keepSilence,
                .. input.Options,
            ]);

    protected override void Run(ParseResult parsed, Terminal terminal)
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
        CorpusResult result = terminal.ShowProgress(progress => recognizer.Recognize(corpus, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        lattices.Save(parsed, result.Lattices);
        output.Write(parsed, lattices.Alternatives(parsed, result.Lattices) ?? result.Annotations, null, terminal);
    }
}
