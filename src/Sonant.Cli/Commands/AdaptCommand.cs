using System.CommandLine;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

internal sealed class AdaptCommand : SonantCommand
{
    private readonly CorpusInput input = new("INPUT", "Audio files or corpus folders, all of one speaker.");
    private readonly ModelInput sources = ModelInput.OrBundled();
    private readonly SearchInput search = new("The transforms to estimate; lattice-mllr by default.");
    private readonly ModelOutput output = new();

    private readonly Option<bool> unsupervised = OptionChecks.Flag(
        "--unsupervised", "Adapt to what is recognised, even if there are transcripts. --lm, --phrases and --phones imply it.");

    public AdaptCommand()
        : base("adapt", "Make a model for one speaker, from their recordings with or without transcripts.") =>
        Declare([input.Paths], [output, .. sources.Options, unsupervised, .. search.Options, .. input.Options]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string path = output.CheckedPath(parsed);
        Corpus corpus = input.Load(parsed);
        SpeechModel model = sources.LoadOrBundled(parsed);
        var adapter = new SpeakerAdapter(model, search.Load(parsed) with
        {
            Lexicon = sources.LoadLexicon(parsed, model, terminal),
            Threads = Threads(parsed),
        });
        bool supervised = !parsed.GetValue(unsupervised) && !search.NamesGrammar(parsed)
            && corpus.Utterances.Any(each => each.Text is not null);
        TrainingResult result = terminal.ShowProgress(progress => supervised
            ? adapter.AdaptToTranscripts(corpus, progress, terminal.Cancellation)
            : adapter.AdaptToRecognition(corpus, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        terminal.ReportUnknown(result.UnknownWords, result.GuessedWords);
        result.Model.Save(path);
        terminal.Note(
            $"Wrote {path}: a model of one speaker, adapted to {(supervised ? "the transcripts" : "what was recognised")}.");
    }
}
