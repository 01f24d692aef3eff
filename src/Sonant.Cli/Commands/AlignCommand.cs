using System.CommandLine;
using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

internal sealed class AlignCommand : CorpusCommand
{
    private readonly CorpusInput input = new("INPUT", "Audio files or corpus folders, with transcripts.");
    private readonly ModelInput sources = ModelInput.OrBundled();
    private readonly AnnotationOutput output = new(AnnotationFormat.Tsv);
    private readonly TextOption text = new("What is said, when INPUT is one recording.");

    private readonly Option<string> tier = new Option<string>("--tier")
    {
        Description = "Write only this tier. By default all are written, or the words where the format holds one.",
    }.AcceptOnlyFromAmong(Tier.Phones, Tier.Words, Tier.Doubts);

    private readonly Option<double?> beam = OptionChecks.Number<double>(
        "--beam", "The first beam; it widens by itself.", 1, 100_000);

    private readonly Option<bool> keepFrames = OptionChecks.Flag(
        "--keep-frames", "Leave the boundaries on the 10 ms grid, instead of moving them to where the sound changes.");

    public AlignCommand()
        : base("align", "Find when each word and phone of a transcript was said.") =>
        Declare(
            [input.Paths],
            [.. sources.Options, text, tier, .. output.Options, beam, keepFrames, .. input.Options, .. Cluster.Options]);

    protected override CorpusJob Prepare(ParseResult parsed, Terminal terminal)
    {
        Task<SpeechModel> loading = Task.Run(() => sources.LoadOrBundled(parsed));
        Corpus corpus = text.Load(parsed, input, terminal);
        output.Check(parsed, several: corpus.ResultCount > 1);
        SpeechModel model = loading.GetAwaiter().GetResult();
        var aligner = new Aligner(model, new AlignmentOptions
        {
            Lexicon = sources.LoadLexicon(parsed, model, terminal),
            Beam = parsed.GetValue(beam),
            KeepFrames = parsed.GetValue(keepFrames),
            Threads = Threads(parsed),
        });
        return new(corpus, (share, progress) => Findings.Of(aligner.Align(share.Of(corpus), progress, terminal.Cancellation)))
        {
            Merge = shares => Findings.Merge(shares),
            Finish = findings =>
            {
                terminal.Report(findings.Problems);
                terminal.ReportUnknown(findings.UnknownWords, findings.GuessedWords);
                output.Write(parsed, findings.Annotations, parsed.GetValue(tier), terminal);
            },
        };
    }
}
