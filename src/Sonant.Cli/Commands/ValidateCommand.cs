using System.CommandLine;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

internal sealed class ValidateCommand : SonantCommand
{
    private readonly CorpusInput input = new("CORPUS", "Folders of recordings with transcripts; the layout is detected.");
    private readonly ModelInput sources = new("--model", "Check against this model's phones and lexicon.", trains: true);

    public ValidateCommand()
        : base("validate", "Check a corpus's audio and transcripts, and list the words that the lexicon lacks.") =>
        Declare([input.Paths], [.. sources.Options.Where(option => option.Name != "--g2p"), .. input.Options]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        SpeechModel? model = sources.LoadModel(parsed);
        var options = new TrainingOptions
        {
            From = model,
            Lexicon = sources.LoadLexicon(parsed, model, terminal),
            Threads = Threads(parsed),
        };
        Corpus corpus = input.Load(parsed);
        CorpusReport report = terminal.ShowProgress(
            progress => CorpusReport.Validate(corpus, options, progress, terminal.Cancellation));
        terminal.Report(report.Problems);
        terminal.Facts(
        [
            new("layout", corpus.Layout),
            new("usable utterances", Invariant($"{report.Utterances}")),
            new("speakers", Invariant($"{report.Speakers}")),
            new("duration", MessageText.Duration(report.Duration)),
            new("problems", Invariant($"{report.Problems.Count}")),
            new(
                "unknown words",
                (options.Lexicon ?? model?.Lexicon) is null ? "not checked" : Invariant($"{report.UnknownWords.Count}")),
        ]);
        foreach (WordCount word in report.UnknownWords)
        {
            terminal.Output.WriteLine(Invariant($"{word.Count,7}  {word.Word}"));
        }

        OutputChecks.RequireAny(report.Utterances);
    }
}
