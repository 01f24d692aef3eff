using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>
/// Joins the results of a corpus's segments into one annotation for each recording and channel, timed from the start of the
/// recording. This is what Kaldi's <c>convert_ctm.pl</c> does, and what <c>sclite</c> needs to score against an STM file.
/// </summary>
internal sealed class RecordingTimes
{
    private const string ChannelTableFix = "write a line 'recording file channel' for each recording of wav.scp";

    // By utterance id. Turns are left out, since their results are on the recording's clock already.
    private readonly Dictionary<string, (Utterance Utterance, RecordingChannel Channel)> segments = [];
    private readonly Dictionary<string, KeyedTable> channelTables = [];

    /// <exception cref="InputException">A <c>reco2file_and_channel</c> is malformed, or lacks a recording.</exception>
    public RecordingTimes(Corpus corpus)
    {
        ILookup<string, string> pathsByStem = corpus.Utterances
            .Select(utterance => utterance.Recording.Name)
            .Distinct()
            .ToLookup(path => Path.GetFileNameWithoutExtension(path));
        foreach (Utterance utterance in corpus.Utterances.Where(utterance => utterance.Turn is null))
        {
            if (utterance.Recording.KaldiId is { } kaldiId)
            {
                segments[utterance.Id] = (utterance, ChannelOf(kaldiId));
            }
            else if (utterance.IsSegment)
            {
                // A recording that has no id is called by its file's stem, or by its path if another has the same stem.
                string stem = Path.GetFileNameWithoutExtension(utterance.Recording.Name);
                string id = pathsByStem[stem].Count() == 1 ? stem : utterance.Recording.Name;
                segments[utterance.Id] = (utterance, new RecordingChannel(id, ChannelName(0)));
            }
        }
    }

    /// <summary>
    /// Returns the joined annotations sorted by recording and channel, as <c>sclite</c> requires, and then those of whole
    /// recordings unchanged. Where a recording has several channels, each gets the id <c>recording-channel</c>.
    /// </summary>
    public Annotation[] Join(IReadOnlyList<Annotation> annotations)
    {
        Dictionary<string, int> channelCounts = segments.Values
            .Select(segment => segment.Channel)
            .Distinct()
            .CountBy(channel => channel.Recording)
            .ToDictionary();
        IEnumerable<Annotation> joined = annotations
            .Where(annotation => segments.ContainsKey(annotation.Id))
            .GroupBy(annotation => segments[annotation.Id].Channel)
            .OrderBy(group => group.Key.Recording, StringComparer.Ordinal)
            .ThenBy(group => group.Key.Name, StringComparer.Ordinal)
            .Select(group => JoinChannel(group.Key, [.. group], isOnlyChannel: channelCounts[group.Key.Recording] == 1));
        return [.. joined, .. annotations.Where(annotation => !segments.ContainsKey(annotation.Id))];
    }

    // CTM counts channels from 1, and Kaldi's segments from 0.
    private static string ChannelName(int channel) => (channel + 1L).ToString(CultureInfo.InvariantCulture);

    private RecordingChannel ChannelOf(KaldiRecordingId recording)
    {
        if (recording.ChannelTablePath is not { } path)
        {
            return new RecordingChannel(recording.Id, ChannelName(recording.Channel ?? 0));
        }

        if (!ReadChannelTable(path).Rows.TryGetValue(recording.Id, out TextLine row))
        {
            throw new InputException(path, $"there is no line for {MessageText.Quote(recording.Id)}", ChannelTableFix);
        }

        string[] fields = row.SplitFields();
        if (fields is not [var file, var channel])
        {
            string cause = $"the line has {MessageText.Count(fields.Length + 1, "field")}";
            throw new InputException(path, cause, ChannelTableFix, row.Number);
        }

        return new RecordingChannel(file, channel);
    }

    private KeyedTable ReadChannelTable(string path)
    {
        if (!channelTables.TryGetValue(path, out KeyedTable? table))
        {
            List<Problem> problems = [];
            table = new KeyedTable(path, problems);
            if (problems.Find(problem => !problem.IsWarning) is { } conflict)
            {
                throw new InputException(path, "the recording has an earlier line that differs", conflict.Fix, conflict.Line);
            }

            channelTables[path] = table;
        }

        return table;
    }

    private Annotation JoinChannel(RecordingChannel channel, Annotation[] parts, bool isOnlyChannel)
    {
        Utterance UtteranceOf(Annotation part) => segments[part.Id].Utterance;

        // An utterance whose speaker is unknown has its own id for one, and such speakers get no tiers of their own.
        string[] speakers = [.. parts.Select(part => UtteranceOf(part).Speaker).Distinct()];
        bool hasTierPerSpeaker = speakers.Length > 1 && parts.Any(part => UtteranceOf(part).Speaker != part.Id);
        OrderedDictionary<string, List<Interval>> intervalsByTier = [];
        List<Cue> passages = [];
        foreach (Annotation part in parts.OrderBy(part => UtteranceOf(part).Start))
        {
            Utterance utterance = UtteranceOf(part);
            string? speaker = hasTierPerSpeaker ? utterance.Speaker : null;
            passages.AddRange(part.TranscriptPassages.Select(passage => new Cue(speaker, passage.Text, Start: null, End: null)));
            foreach (Tier tier in part.Tiers)
            {
                string name = Tier.NameOf(speaker, tier.Kind);
                intervalsByTier.TryAdd(name, []);
                intervalsByTier[name].AddRange(tier.Intervals.Select(interval => interval.ShiftedBy(utterance.Start)));
            }
        }

        IEnumerable<Tier> tiers = intervalsByTier
            .Select(tier => new Tier(tier.Key, AnnotationFields.SortedNonBlank(tier.Value)))
            .OrderBy(tier => tier.IsKind(Tier.Doubts));
        string id = isOnlyChannel ? channel.Recording : $"{channel.Recording}-{channel.Name}";
        return new Annotation(id, parts.Max(part => UtteranceOf(part).Start + part.Duration), [.. tiers])
        {
            Speaker = speakers.Length == 1 ? speakers[0] : null,
            RelativePath = KaldiImporter.FileNameFor(id),
            Channel = channel,
            RecordingPath = parts[0].RecordingPath,
            TranscriptPassages = passages,
        };
    }
}
