using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Corpora;

/// <summary>
/// Divides a recording into the turns of its speakers. The turns come from a TextGrid beside the recording, or else each channel
/// is one speaker's turn.
/// </summary>
internal sealed class SessionImporter
{
    private readonly SpeakerTrack[] speakerTracks;

    private SessionImporter(IEnumerable<SpeakerTrack> speakerTracks) => this.speakerTracks = [.. speakerTracks];

    /// <summary>Finds the turns of the recording at <paramref name="path"/>. Gives null if it is a single utterance.</summary>
    /// <exception cref="InputException">The TextGrid cannot be read, or does not suit the options.</exception>
    public static SessionImporter? CreateOrNull(CorpusFolder folder, string stem, string path, CorpusOptions options)
    {
        int channelCount = options.SpeakerPerChannel ? AudioInfo.ReadChannelCount(path) : 1;
        Recording[] channels = channelCount > 1
            ? [.. Enumerable.Range(0, channelCount).Select(channel => Recording.FromFile(path, channel))]
            : [Recording.FromFile(path, options.Channel)];
        if (FindTextGrid(folder, stem, options) is { } gridPath)
        {
            return new SessionImporter(TracksFromTextGrid(gridPath, stem, channels, options));
        }

        return channelCount > 1 ? new SessionImporter(channels.Select(TrackOfChannel)) : null;

        // The transcript of the first channel is NAME-1.txt.
        SpeakerTrack TrackOfChannel(Recording recording, int channel)
        {
            string transcriptStem = Invariant($"{stem}-{channel + 1}");
            Transcript transcript = options.ReadTranscripts ? Transcript.ReadBesideAudio(folder, transcriptStem, path) : default;
            return new SpeakerTrack(Invariant($"channel {channel + 1}"), recording, [new TranscribedTurn(0, null, transcript)]);
        }
    }

    /// <summary>Makes an utterance of each turn. Its id is that of <paramref name="whole"/>, plus /SPEAKER/0001.</summary>
    public IEnumerable<Utterance> SplitIntoTurns(Utterance whole)
    {
        string[] speakerNames = UniqueNames.NumberDuplicates([.. speakerTracks.Select(track => track.Name)]);
        var session = new RecordingSession(whole.Id, whole.RelativePath!, speakerNames);
        foreach ((int speakerIndex, SpeakerTrack track) in speakerTracks.Index())
        {
            string speaker = speakerTracks.Length > 1 ? $"{whole.Id}/{speakerNames[speakerIndex]}" : whole.Speaker;
            foreach ((int turnIndex, TranscribedTurn turn) in track.Turns.Index())
            {
                string suffix = Invariant($"/{speakerNames[speakerIndex]}/{turnIndex + 1:0000}");
                var utterance = new Utterance(whole.Id + suffix, speaker, track.Recording)
                {
                    Start = turn.Start,
                    End = turn.End,
                    RelativePath = whole.RelativePath + suffix,
                    Turn = new SpeakerTurn(session, speakerIndex),
                };
                yield return turn.Transcript.AttachTo(utterance);
            }
        }
    }

    // A TextGrid that Sonant wrote is a result and not a transcript. So, most likely, is a TextGrid beside a .lab or .txt file,
    // unless the user names its tiers.
    private static string? FindTextGrid(CorpusFolder folder, string stem, CorpusOptions options)
    {
        if (!options.ReadTranscripts || !options.ReadTextGrids)
        {
            return null;
        }

        bool hasPlainTranscript = (folder.FindFile(stem, ".lab") ?? folder.FindFile(stem, ".txt")) is not null;
        if (hasPlainTranscript && options.SpeakerTiers.Count == 0)
        {
            return null;
        }

        string? gridPath = folder.FindFile(stem, TextGridFolder.Extension);
        return gridPath is null || TextGridWriter.IsUnedited(gridPath) ? null : gridPath;
    }

    // The tiers are shared evenly among the channels, in order.
    private static IEnumerable<SpeakerTrack> TracksFromTextGrid(
        string gridPath, string stem, Recording[] channels, CorpusOptions options)
    {
        Annotation grid = TextGridReader.Read(gridPath, TextFile.ReadAll(gridPath), stem);
        Tier[] tiers = SpeakerTiers.Select(grid, gridPath, options.SpeakerTiers);
        if (tiers.Length % channels.Length != 0)
        {
            string tierCount = MessageText.Count(tiers.Length, "tier");
            string cause = Invariant($"its {tierCount} of speech cannot be shared among {channels.Length} channels");
            throw new InputException(gridPath, cause, "give each channel as many, in order, or choose them with --speaker-tier");
        }

        int tiersPerChannel = tiers.Length / channels.Length;
        return tiers.Select((tier, i) =>
            new SpeakerTrack(SpeakerTiers.SpeakerNameOf(tier), channels[i / tiersPerChannel], SpeakerTiers.TurnsOf(tier)));
    }

    /// <summary>One speaker's turns, and the channel that they are on.</summary>
    private sealed record SpeakerTrack(string Name, Recording Recording, List<TranscribedTurn> Turns);
}
