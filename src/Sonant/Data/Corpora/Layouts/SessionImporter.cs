using Sonant.Audio;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Corpora;

/// <summary>
/// Divides a recording into the turns of its speakers. The turns come from the recording's transcript, or else each channel is
/// one speaker's turn.
/// </summary>
internal sealed class SessionImporter
{
    private readonly SpeakerTrack[] speakerTracks;

    private SessionImporter(IEnumerable<SpeakerTrack> speakerTracks) => this.speakerTracks = [.. speakerTracks];

    /// <summary>The turns that a recording's transcript gives it. Null if the recording stays a single utterance.</summary>
    /// <exception cref="InputException">The transcript's speakers cannot be shared among the channels.</exception>
    public static SessionImporter? FromTranscript(Transcript transcript, Recording recording, CorpusOptions options)
    {
        Recording[] channels = ChannelsOf(recording, options);
        IReadOnlyList<SpeakerTurns>? speakers = transcript.ExactTurns;
        if (speakers is null && transcript.Passages is { } passages && (options.SplitAtPassages || channels.Length > 1))
        {
            speakers = PassageTurns.Of(passages, DurationOf(recording));
        }

        return speakers is null ? null : new SessionImporter(ShareAmongChannels(speakers, channels, transcript.FilePath!));
    }

    /// <summary>A turn for each channel, with the transcripts NAME-1.txt and so on. Null if there is one channel.</summary>
    /// <exception cref="InputException">The recording's header cannot be read.</exception>
    public static SessionImporter? FromChannels(CorpusFolder folder, string stem, Recording recording, ImportContext context)
    {
        Recording[] channels = ChannelsOf(recording, context.Options);
        return channels.Length > 1 ? new SessionImporter(channels.Select(TrackOfChannel)) : null;

        SpeakerTrack TrackOfChannel(Recording channel, int index)
        {
            Transcript transcript = context.Options.ReadTranscripts
                ? context.Transcripts.ReadBesideAudio(folder, Invariant($"{stem}-{index + 1}"), recording.Name)
                : default;
            return new SpeakerTrack(Invariant($"channel {index + 1}"), channel, [new TranscribedTurn(0, null, transcript)], null);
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
                yield return (turn.Transcript with { FilePath = track.FilePath ?? turn.Transcript.FilePath }).AttachTo(utterance);
            }
        }
    }

    private static Recording[] ChannelsOf(Recording recording, CorpusOptions options)
    {
        int channelCount = options.SpeakerPerChannel ? AudioInfo.ReadChannelCount(recording.Name) : 1;
        return channelCount > 1
            ? [.. Enumerable.Range(0, channelCount).Select(channel => Recording.FromFile(recording.Name, channel))]
            : [recording];
    }

    private static double DurationOf(Recording recording)
    {
        try
        {
            return recording.ReadInfo().Duration;
        }
        catch (InputException)
        {
            // The fault is reported when the audio is decoded.
            return double.PositiveInfinity;
        }
    }

    // The speakers are shared evenly among the channels, in order.
    private static IEnumerable<SpeakerTrack> ShareAmongChannels(
        IReadOnlyList<SpeakerTurns> speakers, Recording[] channels, string path)
    {
        if (speakers.Count % channels.Length != 0)
        {
            string tierCount = MessageText.Count(speakers.Count, "tier");
            string cause = Invariant($"its {tierCount} of speech cannot be shared among {channels.Length} channels");
            throw new InputException(path, cause, "give each channel as many, in order, or choose them with --speaker-tier");
        }

        int speakersPerChannel = speakers.Count / channels.Length;
        return speakers.Select((speaker, i) =>
            new SpeakerTrack(speaker.Speaker, channels[i / speakersPerChannel], speaker.Turns, path));
    }

    /// <summary>One speaker's turns, the channel that they are on, and their file if they all come from one.</summary>
    private sealed record SpeakerTrack(string Name, Recording Recording, List<TranscribedTurn> Turns, string? FilePath);
}
