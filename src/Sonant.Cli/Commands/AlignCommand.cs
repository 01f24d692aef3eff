using System.CommandLine;
using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

internal sealed class AlignCommand : SonantCommand
{
    private readonly CorpusInput input = new("INPUT", "Audio files or corpus folders, with transcripts.");
    private readonly ModelInput sources = ModelInput.OrBundled();
    private readonly AnnotationOutput output = new(AnnotationFormat.Tsv);
    private readonly TextOption text = new("What is said, when INPUT is one recording.");

    private readonly Option<string> tier = new Option<string>("--tier")
    {
        Description = "Write only this tier. By default both are written, or the words where the format holds one.",
    }.AcceptOnlyFromAmong(Tier.Phones, Tier.Words);

    private readonly Option<double?> beam = OptionChecks.Number<double>(
        "--beam", "The first beam; it widens by itself.", 1, 100_000);

    public AlignCommand()
        : base("align", "Find when each word and phone of a transcript was said.") =>
        Declare([input.Paths], [.. sources.Options, text, tier, .. output.Options, beam, .. input.Options]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        Corpus corpus = text.Apply(parsed, input.Load(parsed), terminal);
        output.Check(parsed, several: corpus.Utterances.Count > 1);
        SpeechModel model = sources.LoadModel(parsed) ?? SpeechModel.English;
        var aligner = new Aligner(model, new AlignmentOptions
        {
            Lexicon = sources.LoadLexicon(parsed, model, terminal),
            Beam = parsed.GetValue(beam),
            Threads = Threads(parsed),
        });
        CorpusResult result = terminal.ShowProgress(progress => aligner.Align(corpus, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        terminal.ReportUnknown(result.UnknownWords);
        output.Write(parsed, result.Annotations, parsed.GetValue(tier), terminal);
    }
}
