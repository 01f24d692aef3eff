using System.CommandLine;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

/// <summary>The paths and options with which a command is given recordings.</summary>
internal sealed class CorpusInput(string name, string description, bool hearsOnly = false)
{
    private readonly Option<int?> channel = new Option<int?>("--channel")
    {
        Description = "Use only this channel, counted from 1; by default all are mixed.",
        HelpName = "N",
    }.Within(1, 255);

    private readonly Option<bool> allowCommands = new("--allow-commands")
    {
        Description = "Run the command pipes of a Kaldi wav.scp. Only for files that you trust.",
    };

    private readonly ChoiceOption<TimitSplit> timitSplit = new("--timit-split", "The standard part of TIMIT to use.");

    private readonly Option<int?> timitPhones = new Option<int?>("--timit-phones")
    {
        Description = "The set to fold TIMIT's phones to; 48 by default.",
    }.AcceptOnlyFromAmong("61", "48", "39");

    public Argument<string[]> Paths { get; } = new(name) { Description = description, Arity = ArgumentArity.OneOrMore };

    public IEnumerable<Option> Options => [channel, allowCommands, timitSplit, .. hearsOnly ? [] : new[] { timitPhones }];

    /// <summary>Counted from 0.</summary>
    public int? Channel(ParseResult parsed) => parsed.GetValue(channel) - 1;

    public Corpus Load(ParseResult parsed) => Load(parsed, parsed.GetRequiredValue(Paths));

    public Corpus Load(ParseResult parsed, params string[] paths)
    {
        var options = new CorpusOptions
        {
            ReadTranscripts = !hearsOnly,
            Channel = Channel(parsed),
            AllowCommands = parsed.GetValue(allowCommands),
            TimitSplit = parsed.GetValue(timitSplit),
        };
        return Corpus.Load(paths, options with { TimitPhoneSet = parsed.GetValue(timitPhones) ?? options.TimitPhoneSet });
    }
}
