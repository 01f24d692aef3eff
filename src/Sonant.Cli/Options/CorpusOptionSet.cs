using System.CommandLine;
using System.Globalization;
using System.Text;
using Sonant.Audio;
using Sonant.Cli.Commands;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Cli.Options;

/// <summary>What a command does with the transcripts of its recordings.</summary>
internal enum TranscriptUse
{
    /// <summary>The command reads the transcripts, in any format.</summary>
    Needed,

    /// <summary>
    /// The command needs no text, and what lies beside a recording may well be its own earlier output. So it may replace a
    /// transcript, and it takes speakers' turns from a TextGrid only if tiers are named.
    /// </summary>
    OnlyForTurns,

    /// <summary>The command reads no transcripts, and has no options about them.</summary>
    Ignored,
}

/// <summary>The positional paths and the options that give a command its recordings.</summary>
/// <param name="argumentName">What help calls the paths.</param>
/// <param name="description">The paths' description in help.</param>
/// <param name="transcripts">What the command does with transcripts.</param>
internal sealed class CorpusOptionSet(string argumentName, string description, TranscriptUse transcripts = TranscriptUse.Needed)
{
    private readonly Option<int?> channel = OptionFactory.Number<int>(
        "--channel", "Use only this channel, counted from 1. By default all are mixed.", 1, AudioLimits.MaxChannels);

    private readonly Option<bool> speakerPerChannel = OptionFactory.Flag(
        "--speaker-per-channel",
        "Treat each channel as a speaker, whose transcript is a tier of the TextGrid, or NAME-1.txt, NAME-2.txt and so on.");

    private readonly Option<string[]> speakerTiers = OptionFactory.RepeatedText(
        "--speaker-tier",
        "NAME",
        "A tier of each TextGrid or ELAN file, or a speaker of a transcript with times, to take. Repeat it for each speaker.");

    private readonly Option<string> speaker = OptionFactory.Text("--speaker", "NAME", "The one speaker of all the recordings.");

    private readonly Option<string> speakerPrefix = OptionFactory.Text(
        "--speaker-prefix",
        "N|SEPARATOR",
        "Take the speaker from each file's name: its first N characters, or what stands before a separator such as _.");

    private readonly PathOption transcriptFile = PathOption.Input(
        "--transcript", "FILE", "The transcript of one recording: text, .docx, SRT, WebVTT, JSON, CHAT, .eaf or a TextGrid.");

    private readonly Option<string> encoding = OptionFactory.Text(
        "--encoding", "NAME", "The code page of any transcripts that are not Unicode, such as windows-1251 or shift_jis.");

    private readonly Option<bool> noCleaning = OptionFactory.Flag(
        "--no-clean",
        "Take every word of a transcript as spoken, even what looks like a label, a time stamp, a note or a title.");

    private readonly Option<bool> allowCommands = OptionFactory.Flag(
        "--allow-commands", "Run the command pipes of a Kaldi wav.scp. Use it only for files that you trust.");

    private readonly ChoiceOption<TimitSplit> timitSplit = new("--timit-split", "The standard part of TIMIT to use.");

    private readonly Option<int?> timitPhones = OptionFactory.OneOf<int?>(
        "--timit-phones", "The phone set to fold TIMIT's labels to; 48 by default.", "61", "48", "39");

    public Argument<string[]> Paths { get; } = OptionFactory.PathList(argumentName, description);

    public OptionGroup Group => new(
        "Reading the corpus",
        transcripts switch
        {
            TranscriptUse.Ignored => [channel, speaker, speakerPrefix, allowCommands, timitSplit],
            TranscriptUse.OnlyForTurns => OptionsWithTranscripts,
            _ => [transcriptFile, .. OptionsWithTranscripts],
        });

    private Option[] OptionsWithTranscripts =>
    [
        channel, speaker, speakerPrefix, speakerPerChannel, speakerTiers, encoding, noCleaning, allowCommands, timitSplit,
        timitPhones,
    ];

    /// <summary>Returns the chosen channel, counted from 0, or null for a mix of all.</summary>
    public int? ReadChannel(ParseResult parsed) => parsed.GetValue(channel) - 1;

    public TimitSplit? ReadTimitSplit(ParseResult parsed) => parsed.GetValue(timitSplit);

    /// <summary>Loads all of <see cref="Paths"/> as one corpus.</summary>
    public Corpus Load(ParseResult parsed, Terminal terminal) =>
        Load(parsed, parsed.GetRequiredValue(Paths), ReadOptions(parsed), terminal);

    /// <summary>Loads one path as a corpus.</summary>
    public Corpus Load(ParseResult parsed, string path, Terminal terminal) => Load(parsed, [path], ReadOptions(parsed), terminal);

    /// <summary>
    /// Loads a development set, which is read as <see cref="Paths"/> is but has its own transcripts and speakers. If a split of
    /// TIMIT is trained on, this is TIMIT's development split.
    /// </summary>
    public Corpus LoadDevelopment(ParseResult parsed, string path, Terminal terminal)
    {
        CorpusOptions options = ReadOptions(parsed);
        TimitSplit? split = options.TimitSplit is null ? null : TimitSplit.Dev;
        return Load(parsed, [path], options with { TimitSplit = split, TranscriptFile = null, Speaker = null }, terminal);
    }

    /// <summary>Loads <see cref="Paths"/> with a transcript from the command line: either its text, or its file.</summary>
    public Corpus LoadWithTranscript(ParseResult parsed, string? text, string? path, Terminal terminal)
    {
        parsed.Refuse([transcriptFile], "does not go with --text");
        CorpusOptions options = ReadOptions(parsed) with { TranscriptText = text, TranscriptFile = path };
        return Load(parsed, parsed.GetRequiredValue(Paths), options, terminal);
    }

    // Training cannot cut a long recording by itself, as alignment does.
    private static bool IsTraining(ParseResult parsed) => parsed.CommandResult.Command is TrainCommand or AdaptCommand;

    private Corpus Load(ParseResult parsed, string[] paths, CorpusOptions options, Terminal terminal)
    {
        Corpus corpus = Corpus.Load(paths, options);
        int recordingCount = options.TranscriptText is null ? corpus.ResultCount : corpus.Utterances.Count;
        if ((options.TranscriptFile ?? options.TranscriptText) is not null && recordingCount != 1)
        {
            terminal.Report(corpus.Problems);
            string option = parsed.Has(transcriptFile) ? transcriptFile.Name : "--text";
            throw new UsageException($"{option} goes with one recording, and there are {recordingCount}.");
        }

        // An output may name a TextGrid or an ELAN document that is an input, because the result then goes beside that file. Such
        // a file is therefore guarded only when something is about to be written over it.
        string[] inputs = [.. corpus.Utterances.SelectMany(FilesToProtect).Distinct()];
        OutputGuard.ProtectInputs(parsed, inputs.Where(path => !TranscriptFiles.IsTiered(path)));
        ReplacementGuard.Current?.AddInputs(
            [.. inputs.Where(path => TranscriptFiles.IsTiered(path) || path == options.TranscriptFile)]);
        foreach (string note in corpus.Notes)
        {
            terminal.Note(note);
        }

        return corpus;
    }

    private IEnumerable<string> FilesToProtect(Utterance utterance)
    {
        yield return utterance.Recording.Name;
        if (transcripts != TranscriptUse.OnlyForTurns && utterance.TranscriptFile is { } path)
        {
            yield return path;
        }
    }

    private CorpusOptions ReadOptions(ParseResult parsed)
    {
        if (parsed.GetValue(speakerPerChannel))
        {
            parsed.Refuse([channel], "does not go with --speaker-per-channel");
        }

        string[] tiers = parsed.GetValue(speakerTiers) ?? [];
        var options = new CorpusOptions
        {
            ReadTextGrids = transcripts != TranscriptUse.OnlyForTurns || tiers.Length > 0,
            SpeakerTiers = tiers,
            SpeakerPerChannel = parsed.GetValue(speakerPerChannel),
            ReadTranscripts = transcripts != TranscriptUse.Ignored,
            NeedsText = transcripts == TranscriptUse.Needed,
            CleanTranscripts = transcripts == TranscriptUse.Needed && !parsed.GetValue(noCleaning),
            TranscriptFile = parsed.GetValue(transcriptFile),
            Encoding = ReadEncoding(parsed),
            SplitAtPassages = transcripts == TranscriptUse.OnlyForTurns ? tiers.Length > 0 : IsTraining(parsed),
            Channel = ReadChannel(parsed),
            AllowCommands = parsed.GetValue(allowCommands),
            TimitSplit = ReadTimitSplit(parsed),
        };
        return WithSpeakerNames(parsed, options) with { TimitPhoneSet = parsed.GetValue(timitPhones) ?? options.TimitPhoneSet };
    }

    private Encoding? ReadEncoding(ParseResult parsed) => parsed.GetValue(encoding) is { } name
        ? TextEncodings.Find(name) ?? throw new UsageException($"--encoding does not know '{name}'; write it as in windows-1251.")
        : null;

    private CorpusOptions WithSpeakerNames(ParseResult parsed, CorpusOptions options)
    {
        if (parsed.GetValue(speaker) is { } name)
        {
            parsed.Refuse([speakerPrefix], "does not go with --speaker");
            return name is "" ? throw new UsageException("--speaker takes a name.") : options with { Speaker = name };
        }

        string? prefix = parsed.GetValue(speakerPrefix);
        bool isLength = int.TryParse(prefix, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int length);
        if (prefix is "" || (isLength && length < 1))
        {
            throw new UsageException("--speaker-prefix takes a number of characters from 1 up, or a separator such as _.");
        }

        return isLength ? options with { SpeakerPrefixLength = length } : options with { SpeakerSeparator = prefix };
    }
}
