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
    /// Loads the corpus. If this option was given, the corpus must be one recording, which gets the transcript. Text that
    /// is the name of a file stands for that file's transcript.
    /// </summary>
    public Corpus LoadCorpus(ParseResult parsed, CorpusOptionSet corpusOptions, Terminal terminal)
    {
        if (parsed.GetValue(this) is not { } transcript)
        {
            return corpusOptions.Load(parsed, terminal);
        }

        if (File.Exists(transcript))
        {
            terminal.Note($"--text names a file, so the transcript is read from {transcript}.");
            return corpusOptions.LoadWithTranscript(parsed, text: null, path: transcript, terminal);
        }

        if (!transcript.Contains(' ') && TranscriptFiles.Extensions.Any(end => CorpusFolder.HasExtension(transcript, end)))
        {
            throw new UsageException($"--text takes the words that are said, and there is no file '{transcript}'.");
        }

        return corpusOptions.LoadWithTranscript(parsed, transcript, path: null, terminal);
    }
}
