using System.CommandLine;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

/// <summary>The option that gives the transcript of a single recording.</summary>
internal sealed class TextOption : Option<string>
{
    public TextOption(string description)
        : base("--text") => (Description, HelpName) = (description, "TEXT");

    /// <summary>The corpus, with that transcript if the option was given.</summary>
    public Corpus Load(ParseResult parsed, CorpusInput input, Terminal terminal)
    {
        if (parsed.GetValue(this) is not { } words)
        {
            return input.Load(parsed);
        }

        Corpus corpus = input.LoadWhole(parsed);
        terminal.Report(corpus.Problems);
        return corpus.Utterances is [var only]
            ? new Corpus([only with { Text = words }])
            : throw new UsageException($"--text goes with one recording, and there are {corpus.Utterances.Count}.");
    }
}
