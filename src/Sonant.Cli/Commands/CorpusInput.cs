using System.CommandLine;
using Sonant.Audio;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

/// <summary>The paths and options with which a command is given recordings.</summary>
internal sealed class CorpusInput(string name, string description, bool hearsOnly = false)
{
    private readonly Option<string[]> speakerTiers = new("--speaker-tier")
    {
        Description = "A tier of each recording's TextGrid that holds one speaker's turns; repeat it for each speaker.",
        HelpName = "NAME",
    };

    private readonly Option<bool> speakerPerChannel = OptionChecks.Flag(
        "--speaker-per-channel",
        "Take each channel for a speaker, whose transcript is a tier of the TextGrid, or NAME-1.txt, NAME-2.txt.");

    private readonly Option<int?> channel = OptionChecks.Number<int>(
        "--channel", "Use only this channel, counted from 1; by default all are mixed.", 1, AudioLimits.MaxChannels);

    private readonly Option<bool> allowCommands = OptionChecks.Flag(
        "--allow-commands", "Run the command pipes of a Kaldi wav.scp. Only for files that you trust.");

    private readonly ChoiceOption<TimitSplit> timitSplit = new("--timit-split", "The standard part of TIMIT to use.");

    private readonly Option<int?> timitPhones = new Option<int?>("--timit-phones")
    {
        Description = "The set to fold TIMIT's phones to; 48 by default.",
    }.AcceptOnlyFromAmong("61", "48", "39");

    public Argument<string[]> Paths { get; } = new(name) { Description = description, Arity = ArgumentArity.OneOrMore };

    /// <summary>False for a command that needs no transcript. It then goes by a TextGrid only if tiers are named.</summary>
    public bool NeedsText { get; init; } = true;

    public IEnumerable<Option> Options => hearsOnly
        ? [channel, allowCommands, timitSplit]
        : [channel, speakerPerChannel, speakerTiers, allowCommands, timitSplit, timitPhones];

    /// <summary>Counted from 0.</summary>
    public int? Channel(ParseResult parsed) => parsed.GetValue(channel) - 1;

    public TimitSplit? Split(ParseResult parsed) => parsed.GetValue(timitSplit);

    public Corpus Load(ParseResult parsed) => Load(parsed, parsed.GetRequiredValue(Paths));

    public Corpus Load(ParseResult parsed, params string[] paths) => Load(parsed, paths, OptionsOf(parsed));

    /// <summary>Without dividing any recording by its TextGrid.</summary>
    public Corpus LoadWhole(ParseResult parsed) =>
        Load(parsed, parsed.GetRequiredValue(Paths), OptionsOf(parsed) with { ReadTextGrids = false });

    // What a command that needs no text finds beside a recording may well be its own earlier output.
    private Corpus Load(ParseResult parsed, string[] paths, CorpusOptions options)
    {
        Corpus corpus = Corpus.Load(paths, options);
        OutputChecks.KeepFiles(
            parsed,
            corpus.Utterances.SelectMany(each => (string?[])[each.Recording.Name, NeedsText ? each.TranscriptFile : null]));
        return corpus;
    }

    private CorpusOptions OptionsOf(ParseResult parsed)
    {
        OptionChecks.Refuse(
            parsed, parsed.GetValue(speakerPerChannel) ? [channel] : [], "does not go with --speaker-per-channel");
        string[] tiers = parsed.GetValue(speakerTiers) ?? [];
        var options = new CorpusOptions
        {
            ReadTextGrids = NeedsText || tiers.Length > 0,
            SpeakerTiers = tiers,
            SpeakerPerChannel = parsed.GetValue(speakerPerChannel),
            ReadTranscripts = !hearsOnly,
            Channel = Channel(parsed),
            AllowCommands = parsed.GetValue(allowCommands),
            TimitSplit = Split(parsed),
        };
        return options with { TimitPhoneSet = parsed.GetValue(timitPhones) ?? options.TimitPhoneSet };
    }
}
