using System.CommandLine;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Cli.Commands;

internal sealed class RecognizeCommand : SonantCommand
{
    private readonly CorpusInput input = new("INPUT", "Audio files or corpus folders.");
    private readonly ModelInput sources = ModelInput.OrBundled();
    private readonly AnnotationOutput output = new(AnnotationFormat.Text);
    private readonly Option<bool> phones = new("--phones") { Description = "Recognise phones; --lm is then a model of phones." };
    private readonly Option<bool> keepSilence = new(
        "--keep-silence") { Description = "Label pauses 'sil' instead of leaving gaps." };

    private readonly Option<string> languageModel = new("--lm")
    {
        Description = "An n-gram model of words. Without one, phones are recognised with the model's own n-gram.",
        HelpName = "ARPA",
    };

    private readonly Option<double?> weight = OptionChecks.Number<double>(
        "--lm-weight", "The weight of the language model.", 0.01, 100);
    private readonly Option<double?> beam = OptionChecks.Number<double>("--beam", "Wider is slower and more exact.", 1, 100_000);

    private readonly Option<double?> penalty = OptionChecks.Number<double>(
        "--insertion-penalty", "The cost of each word or phone; higher gives fewer.", -100, 100);

    public RecognizeCommand()
        : base("recognize", "Recognise the phones or words in recordings.") =>
        Declare(
            [input.Paths],
            [.. sources.Options, phones, languageModel, .. output.Options, keepSilence, weight, penalty, beam, .. input.Options]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        Corpus corpus = input.Load(parsed);
        output.Check(parsed, corpus);
        SpeechModel model = sources.LoadModel(parsed) ?? SpeechModel.English;
        var recognizer = new Recognizer(model, new RecognitionOptions
        {
            LanguageModel = parsed.GetValue(languageModel) is { } path ? LanguageModel.Load(path) : null,
            Phones = parsed.GetValue(phones),
            Lexicon = sources.LoadLexicon(parsed, model, terminal),
            LanguageWeight = parsed.GetValue(weight),
            InsertionPenalty = parsed.GetValue(penalty),
            Beam = parsed.GetValue(beam),
            KeepSilence = parsed.GetValue(keepSilence),
            Threads = Threads(parsed),
        });
        output.Write(
            parsed,
            terminal.ShowProgress(progress => recognizer.Recognize(corpus, progress, terminal.Cancellation)),
            null,
            terminal);
    }
}
