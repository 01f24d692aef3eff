using System.CommandLine;
using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

internal sealed class LmCommand : SonantCommand
{
    private const int DefaultOrder = 3;

    private readonly Argument<string[]> texts = new("TEXT")
    {
        Description = "Text files with a sentence on each line.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> output = OptionChecks.Output(
        "ARPA", "Estimate a model and write it to this ARPA file; gzipped if the name ends in .gz.");

    private readonly Option<string> model = OptionChecks.Text(
        "--model", "ARPA", "Print this model's perplexity and unknown-word rate on the text.");

    private readonly Option<int?> order = OptionChecks.Number<int>(
        "--order", $"The length of the longest n-grams; {DefaultOrder} by default.", 1, LanguageModel.MaxOrder);

    private readonly Option<bool> ids = OptionChecks.Flag("--ids", "The first field of each line is an utterance id.");
    private readonly Option<bool> keepCase = OptionChecks.Flag("--keep-case", "Do not put the model's words in lower case.");

    public LmCommand()
        : base("lm", "Estimate an n-gram language model from text, or measure a model's perplexity.") =>
        Declare([texts], [output, model, order, ids, keepCase]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        switch (parsed.GetValue(output), parsed.GetValue(model))
        {
            case ({ } destination, null):
                Estimate(parsed, terminal, destination);
                break;
            case (null, { } source):
                Measure(parsed, terminal, source);
                break;
            default:
                throw new UsageException("Give either -o, to estimate a model, or --model, to measure one.");
        }
    }

    private void Estimate(ParseResult parsed, Terminal terminal, string destination)
    {
        OutputChecks.Ensure(destination, parsed, output);
        List<IReadOnlyList<string>> sentences = ReadTexts(parsed, terminal, parsed.GetValue(keepCase));
        var estimated = LanguageModel.Estimate(Interruptible(sentences, terminal), parsed.GetValue(order) ?? DefaultOrder);
        terminal.Cancellation.ThrowIfCancellationRequested();
        estimated.Save(destination);
        terminal.Note(
            Invariant($"Wrote {destination}: a {estimated.Order}-gram model of {estimated.Vocabulary.Count - 2:N0} words, ")
            + Invariant($"from {sentences.Sum(sentence => (long)sentence.Count):N0} words in {sentences.Count:N0} sentences."));
    }

    private void Measure(ParseResult parsed, Terminal terminal, string source)
    {
        if (parsed.GetValue(order) is not null)
        {
            throw new UsageException("--order goes with -o; a model that is measured has its own order.");
        }

        // The model matches each word to its own letter case.
        var measured = LanguageModel.Load(source);
        Perplexity result = measured.Measure(Interruptible(ReadTexts(parsed, terminal, asWritten: true), terminal));
        terminal.Facts(
        [
            new("perplexity", Invariant($"{result.Value:F2}")),
            new("sentences", Invariant($"{result.Sentences}")),
            new("words", Invariant($"{result.Words}")),
            new("unknown words", Invariant($"{result.UnknownWords} ({100 * result.UnknownRate:F2}%)")),
        ]);
        if (result.UnknownRate > 0.5)
        {
            const string Cause = "the model lacks most of the text's words, and the perplexity leaves them out";
            terminal.Report([Problem.Warning(source, Cause, "check that the model suits the text")]);
        }
    }

    private List<IReadOnlyList<string>> ReadTexts(ParseResult parsed, Terminal terminal, bool asWritten)
    {
        var options = new SentenceOptions { HasIds = parsed.GetValue(ids), KeepCase = asWritten };
        string[] paths = parsed.GetRequiredValue(texts);
        List<IReadOnlyList<string>> sentences = [];
        foreach ((int index, string path) in Interruptible(paths, terminal).Index())
        {
            try
            {
                IReadOnlyList<IReadOnlyList<string>> text = SentenceFile.Read(path, options);
                sentences.AddRange(text);
                if (!options.HasIds && SeemsToHaveIds(text))
                {
                    terminal.Report([Problem.Warning(path, "the lines seem to begin with ids", "if so, add --ids")]);
                }
            }
            catch (InputException error) when (sentences.Count > 0 || index < paths.Length - 1)
            {
                // When no file at all can be used, the last one's error ends the command.
                terminal.Report([error.Problem]);
            }
        }

        return sentences;
    }

    private static bool SeemsToHaveIds(IReadOnlyList<IReadOnlyList<string>> text) =>
        text.Count > 1 && text.Count(sentence => sentence[0].Any(char.IsAsciiDigit)) >= 0.9 * text.Count;

    private static IEnumerable<T> Interruptible<T>(IEnumerable<T> items, Terminal terminal)
    {
        foreach (T item in items)
        {
            terminal.Cancellation.ThrowIfCancellationRequested();
            yield return item;
        }
    }
}
