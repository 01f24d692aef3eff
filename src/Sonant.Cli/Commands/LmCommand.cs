using System.CommandLine;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant lm</c>: runs a <see cref="LanguageModelJob"/> to estimate an n-gram model or to measure one.</summary>
internal sealed class LmCommand : SonantCommand
{
    private const int DefaultOrder = 3;

    // The vocabulary's <s> and </s> are not counted as words.
    private const int SentenceMarkerCount = 2;

    private readonly Argument<string[]> texts = OptionFactory.PathList("TEXT", "Text files with a sentence on each line.");

    private readonly PathOption output = PathOption.MainOutput(
        "ARPA", "Estimate a model and write it to this ARPA file, gzipped if the name ends in .gz.");

    private readonly PathOption model = PathOption.Input(
        "--model", "ARPA", "Print this model's perplexity and unknown-word rate on the text.");

    private readonly Option<int?> order = OptionFactory.Number<int>(
        "--order", $"The length of the longest n-grams; {DefaultOrder} by default.", 1, LanguageModel.MaxOrder);

    private readonly Option<bool> hasIds = OptionFactory.Flag("--ids", "The first field of each line is an utterance id.");
    private readonly Option<bool> keepCase = OptionFactory.Flag("--keep-case", "Do not put the model's words in lower case.");

    private readonly Option<string> letters = OptionFactory.Text(
        "--letters", "CHARACTERS", "Characters that are letters, such as an apostrophe, and so are kept at the edges of words.");

    public LmCommand()
        : base("lm", "Estimate an n-gram language model from text, or measure a model's perplexity.") =>
        Declare([texts], OptionGroup.Everyday(output, model, order, hasIds, keepCase, letters));

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        var job = new LanguageModelJob(parsed.GetRequiredValue(texts), parsed.GetValue(hasIds), terminal.Report)
        {
            Letters = parsed.GetValue(letters) ?? "",
        };
        switch (parsed.GetValue(output), parsed.GetValue(model))
        {
            case ({ } outputPath, null):
                Estimate(job, outputPath, parsed, terminal);
                break;
            case (null, { } modelPath):
                Measure(job, modelPath, parsed, terminal);
                break;
            default:
                throw new UsageException("Give either -o, to estimate a model, or --model, to measure one.");
        }
    }

    private void Estimate(LanguageModelJob job, string path, ParseResult parsed, Terminal terminal)
    {
        OutputGuard.CheckFile(parsed, output);
        EstimatedLanguageModel result =
            job.Estimate(parsed.GetValue(order) ?? DefaultOrder, parsed.GetValue(keepCase), terminal.Cancellation);
        result.Model.Save(path);
        int vocabularySize = result.Model.Vocabulary.Count - SentenceMarkerCount;
        terminal.Note(
            Invariant($"Wrote {path}: a {result.Model.Order}-gram model of {vocabularySize:N0} words, ")
            + Invariant($"from {result.WordCount:N0} words in {result.SentenceCount:N0} sentences."));
    }

    private void Measure(LanguageModelJob job, string modelPath, ParseResult parsed, Terminal terminal)
    {
        parsed.Refuse([order], "goes with -o; a model that is measured has its own order");
        Perplexity result = job.Measure(LanguageModel.Load(modelPath), modelPath, terminal.Cancellation);
        terminal.PrintFacts(
        [
            new("perplexity", Invariant($"{result.Value:F2}")),
            new("sentences", Invariant($"{result.Sentences}")),
            new("words", Invariant($"{result.Words}")),
            new("unknown words", Invariant($"{result.UnknownWords} ({100 * result.UnknownRate:F2}%)")),
        ]);
    }
}
