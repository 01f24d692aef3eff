using System.CommandLine;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant validate</c>: prints a <see cref="CorpusReport"/> of what training or alignment would skip.</summary>
internal sealed class ValidateCommand : SonantCommand
{
    private readonly CorpusOptionSet corpusOptions = new(
        "CORPUS", "Folders of recordings with transcripts; the layout is detected.");

    private readonly ModelOptionSet modelOptions = new(
        "--model", $"Check against this model's phones and lexicon: {ModelOptionSet.ModelValues}.");

    public ValidateCommand()
        : base("validate", "Check a corpus's audio and transcripts, and list the words that the lexicon lacks.") =>
        Declare([corpusOptions.Paths], OptionGroup.Everyday([.. modelOptions.PhoneSetOptions]), corpusOptions.Group);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        SpeechModel? model = modelOptions.LoadModel(parsed);
        var options = new TrainingOptions
        {
            From = model,
            Lexicon = modelOptions.LoadLexicon(parsed, model, terminal),
            Threads = Threads(parsed),
        };
        Corpus corpus = corpusOptions.Load(parsed, terminal);

        CorpusReport report = terminal.ShowProgress(
            progress => CorpusReport.Validate(corpus, options, progress, terminal.Cancellation));
        terminal.Report(report.Problems);
        bool hasLexicon = options.Lexicon is not null || model?.Lexicon is not null;
        terminal.PrintFacts(
        [
            new("layout", corpus.Layout),
            new("usable utterances", Invariant($"{report.Utterances}")),
            new("speakers", Invariant($"{report.Speakers}")),
            new("duration", MessageText.Duration(report.Duration)),
            new("problems", Invariant($"{report.Problems.Count}")),
            new("unknown words", hasLexicon ? Invariant($"{report.UnknownWords.Count}") : "not checked"),
        ]);
        foreach (WordCount word in report.UnknownWords)
        {
            terminal.Output.WriteLine(Invariant($"{word.Count,7}  {word.Word}"));
        }

        OutputGuard.RequireResults(report.Utterances);
    }
}
