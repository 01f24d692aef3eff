using System.Text;

namespace Sonant.Corpora;

/// <summary>How a corpus is loaded.</summary>
public sealed record CorpusOptions
{
    /// <summary>
    /// Whether the entries of a Kaldi <c>wav.scp</c> that end in <c>|</c> are run as shell commands. They can do anything
    /// that the user can, so allow them only in a corpus that you trust.
    /// </summary>
    public bool AllowCommands { get; init; }

    /// <summary>Whether transcripts and label files are read. If false, none is opened.</summary>
    public bool ReadTranscripts { get; init; } = true;

    /// <summary>
    /// Whether speakers' labels, time stamps, notes and titles are left out of the transcripts. If false, every word is aligned.
    /// </summary>
    public bool CleanTranscripts { get; init; } = true;

    /// <summary>
    /// Whether TextGrids, subtitles and other files with times are read. A TextGrid that lies beside a recording with no other
    /// transcript divides the recording into an utterance for each labelled interval, with a speaker for each tier.
    /// </summary>
    public bool ReadTextGrids { get; init; } = true;

    /// <summary>
    /// The tiers that hold what is said, or in a format without tiers the speakers to take. If none is named, all are taken
    /// except tiers of phones, notes and the like.
    /// </summary>
    public IReadOnlyList<string> SpeakerTiers { get; init; } = [];

    /// <summary>
    /// Whether each channel of an audio file is a speaker. A channel's transcript is the tier at the same position in the
    /// TextGrid, or else <c>NAME-1.txt</c>, <c>NAME-2.txt</c>, ...
    /// </summary>
    public bool SpeakerPerChannel { get; init; }

    /// <summary>The code page of the transcripts that are not Unicode; null detects Windows-1252 and refuses the rest.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>A file in any format of transcripts, which is every recording's transcript in place of its own.</summary>
    public string? TranscriptFile { get; init; }

    /// <summary>Text that is every recording's transcript in place of its own, unless there is a transcript file.</summary>
    internal string? TranscriptText { get; init; }

    /// <summary>
    /// Whether a recording is divided into utterances of up to about 30 s at the times of its subtitles or ELAN annotations. Set
    /// it for training, which does not cut long recordings. Alignment does better with the whole recording.
    /// </summary>
    public bool SplitAtPassages { get; init; }

    /// <summary>The one speaker of all the recordings; null takes the speakers from the layout.</summary>
    public string? Speaker { get; init; }

    /// <summary>If set, a recording's speaker is this many characters from the start of its file's name.</summary>
    public int? SpeakerPrefixLength { get; init; }

    /// <summary>If set, a recording's speaker is its file's name up to the first occurrence of this text, such as "_".</summary>
    public string? SpeakerSeparator { get; init; }

    /// <summary>
    /// False for a task that uses no text. A table of transcripts is then read only if it is an input, and nothing is said about
    /// the transcripts beside the recordings.
    /// </summary>
    internal bool NeedsText { get; init; } = true;

    /// <summary>The channel to take from each recording, counted from 0; null mixes them.</summary>
    public int? Channel { get; init; }

    /// <summary>The part of a TIMIT tree to take; null takes all that is under the path.</summary>
    public TimitSplit? TimitSplit { get; init; }

    /// <summary>The size of the phone set to which TIMIT's labels are folded: 61, 48 or 39.</summary>
    public int TimitPhoneSet { get; init; } = 48;
}
