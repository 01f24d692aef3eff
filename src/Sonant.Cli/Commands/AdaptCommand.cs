using System.CommandLine;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant adapt</c>: runs an <see cref="AdaptationJob"/>, and saves the speaker's model.</summary>
internal sealed class AdaptCommand : SonantCommand
{
    private readonly CorpusOptionSet corpusOptions = new("INPUT", "Audio files or corpus folders, all of one speaker.");
    private readonly ModelOptionSet modelOptions = new();
    private readonly DecodingOptionSet decodingOptions = new("The transforms to estimate; lattice-mllr by default.");
    private readonly PathOption output = ModelOutput.CreateOption();

    private readonly Option<bool> unsupervised = OptionFactory.Flag(
        "--unsupervised", "Adapt to what is recognised, even if there are transcripts. --lm, --phrases and --phones imply it.");

    public AdaptCommand()
        : base("adapt", "Make a model for one speaker, from their recordings with or without transcripts.") =>
        Declare(
            [corpusOptions.Paths],
            OptionGroup.Everyday([output, .. modelOptions.Options]),
            new("Adapting without transcripts", [unsupervised, .. decodingOptions.GrammarOptions]),
            new("Speaker adaptation", decodingOptions.AdaptationOptions),
            decodingOptions.SearchGroup,
            corpusOptions.Group);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string path = ModelOutput.Check(parsed, output).Path;
        Corpus corpus = corpusOptions.Load(parsed, terminal);
        SpeechModel model = modelOptions.LoadModelOrBundled(parsed);
        RecognitionOptions options = decodingOptions.Load(parsed) with
        {
            Lexicon = modelOptions.LoadLexicon(parsed, model, terminal),
            Threads = Threads(parsed),
        };
        var job = new AdaptationJob(model, corpus, options, ignoreTranscripts: parsed.GetValue(unsupervised));

        TrainingResult result = terminal.ShowProgress(progress => job.Run(progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        terminal.ReportMissingWords(result.UnknownWords, result.GuessedWords);
        result.Model.Save(path);
        string supervision = job.IsSupervised ? "the transcripts" : "what was recognised";
        terminal.Note($"Wrote {path}: a model of one speaker, adapted to {supervision}.");
    }
}
