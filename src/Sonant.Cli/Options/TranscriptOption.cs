using System.CommandLine;
using Sonant.Cli.Output;
using Sonant.Corpora;

namespace Sonant.Cli.Options;

/// <summary>The option <c>--text</c>, which gives the transcript of a single recording.</summary>
internal sealed class TranscriptOption : Option<string>
{
    public TranscriptOption(string description = "The transcript, when INPUT is one recording.")
        : base("--text")
    {
        Description = description;
        HelpName = "TEXT";
    }

    /// <summary>
    /// Loads the corpus. If this option was given, the corpus must be one recording, which gets the transcript.
    /// </summary>
    public Corpus LoadCorpus(ParseResult parsed, CorpusOptionSet corpusOptions, Terminal terminal)
    {
        if (parsed.GetValue(this) is not { } transcript)
        {
            return corpusOptions.Load(parsed, terminal);
        }

        Corpus corpus = corpusOptions.LoadWholeRecordings(parsed, terminal);
        terminal.Report(corpus.Problems);
        if (corpus.Utterances is not [var recording])
        {
            throw new UsageException($"--text goes with one recording, and there are {corpus.Utterances.Count}.");
        }

        return new Corpus([recording with { Text = transcript }]);
    }
}
