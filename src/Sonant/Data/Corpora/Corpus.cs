using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>A set of utterances, whatever their layout on disk. Loading a corpus decodes no audio.</summary>
public sealed class Corpus
{
    /// <summary>Makes a corpus of <paramref name="utterances"/>, in the order of their ids.</summary>
    /// <exception cref="ArgumentException">Two utterances have the same id or the same relative path.</exception>
    public Corpus(IEnumerable<Utterance> utterances)
        : this(utterances, [], "utterances")
    {
    }

    internal Corpus(IEnumerable<Utterance> utterances, IReadOnlyList<Problem> problems, string layout)
    {
        ArgumentNullException.ThrowIfNull(utterances);
        Utterances = [.. utterances.OrderBy(utterance => utterance.Id, StringComparer.Ordinal)];
        Problems = problems;
        Layout = layout;

        HashSet<string> ids = [];
        HashSet<string> paths = [];
        foreach (Utterance utterance in Utterances)
        {
            if (!ids.Add(utterance.Id) || !paths.Add(utterance.RelativePath ?? utterance.Id))
            {
                throw new ArgumentException($"The id or relative path of '{utterance.Id}' is not unique.", nameof(utterances));
            }
        }
    }

    /// <summary>The utterances, in the ordinal order of their ids. No two share an id or a relative path.</summary>
    public IReadOnlyList<Utterance> Utterances { get; }

    /// <summary>The most annotations that alignment or recognition can give. The turns of one recording share one.</summary>
    internal int ResultCount => Utterances.DistinctBy(utterance => (object?)utterance.Turn?.Session ?? utterance.Id).Count();

    /// <summary>The entries that were left out, and warnings. A missing transcript is not reported here.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>Sentences for the user about choices that loading made, such as what was left out of the transcripts.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The layouts that were found, for people to read, such as "Kaldi", "Common Voice" or "audio files".</summary>
    public string Layout { get; }

    /// <summary>Loads an audio file, a table of paths and texts, or a folder in any known layout.</summary>
    /// <exception cref="InputException">No utterance could be loaded, or the TIMIT split is missing or does not fit.</exception>
    public static Corpus Load(string path, CorpusOptions? options) => Load([path], options);

    /// <inheritdoc cref="Load(string, CorpusOptions)"/>
    public static Corpus Load(string path) => Load([path], null);

    /// <inheritdoc cref="Load(IEnumerable{string}, CorpusOptions)"/>
    public static Corpus Load(IEnumerable<string> paths) => Load(paths, null);

    /// <summary>Loads several files and folders as one corpus. Their speakers are kept apart, even if named alike.</summary>
    /// <exception cref="InputException">No utterance could be loaded, or the TIMIT split is missing or does not fit.</exception>
    public static Corpus Load(IEnumerable<string> paths, CorpusOptions? options) =>
        Load(paths, options, progress: null, CancellationToken.None);

    /// <summary>Loads as <see cref="Load(IEnumerable{string}, CorpusOptions)"/> does, with progress and cancellation.</summary>
    /// <param name="paths">Audio files, and folders in any known layout.</param>
    /// <param name="options">How to load them, or null for the defaults.</param>
    /// <param name="progress">Told as each of the paths is finished; may be null.</param>
    /// <param name="cancellation">Checked before each folder is listed or imported.</param>
    /// <exception cref="InputException">No utterance could be loaded, or the TIMIT split is missing or does not fit.</exception>
    /// <exception cref="OperationCanceledException">Loading was cancelled.</exception>
    public static Corpus Load(
        IEnumerable<string> paths, CorpusOptions? options, IProgress<ProgressReport>? progress, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(paths);
        options ??= new CorpusOptions();
        Validate(options);
        Corpus corpus = new CorpusLoader(CorpusLayout.All, options, cancellation).Load([.. paths], progress);
        return CorpusCleaning.Apply(corpus, options);
    }

    private static void Validate(CorpusOptions options)
    {
        if (options.TimitPhoneSet is not (61 or 48 or 39))
        {
            throw new ArgumentOutOfRangeException(nameof(options), options.TimitPhoneSet, "TimitPhoneSet must be 61, 48 or 39.");
        }

        if (options.SpeakerPrefixLength < 1 || options.SpeakerSeparator is "" || options.Speaker is "")
        {
            throw new ArgumentException("A speaker's name, prefix or separator must not be empty.", nameof(options));
        }

        if (options.Channel < 0)
        {
            throw new ArgumentOutOfRangeException(nameof(options), options.Channel, "Channels are counted from 0.");
        }

        if (options is { SpeakerPrefixLength: < 1 } or { SpeakerSeparator: "" } or { Speaker: "" })
        {
            throw new ArgumentException("A speaker's name, prefix or separator cannot be empty.", nameof(options));
        }

        if (options is { SpeakerPerChannel: true, Channel: not null })
        {
            throw new ArgumentException("Take one channel, or a speaker for each, but not both.", nameof(options));
        }
    }
}
