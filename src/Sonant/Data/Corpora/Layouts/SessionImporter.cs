using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Corpora;

/// <summary>A recording of several turns or speakers: one with a TextGrid beside it, or with a speaker on each channel.</summary>
internal sealed partial class SessionImporter
{
    // The intervals of a tier of single words are joined across pauses up to twice this, and get this much around them.
    private const double PaddingSeconds = 0.25;

    private readonly SpeakerTrack[] speakerTracks;

    private SessionImporter(IEnumerable<SpeakerTrack> speakerTracks) => this.speakerTracks = [.. speakerTracks];

    /// <summary>Null for a recording that is one utterance.</summary>
    /// <exception cref="InputException">The TextGrid cannot be read, or does not suit the options.</exception>
    public static SessionImporter? CreateOrNull(CorpusFolder folder, string stem, string path, CorpusOptions options)
    {
        int channels = options.SpeakerPerChannel ? AudioInfo.ReadChannelCount(path) : 1;
        Recording[] recordings = channels > 1
            ? [.. Enumerable.Range(0, channels).Select(channel => Recording.FromFile(path, channel))]
            : [Recording.FromFile(path, options.Channel)];
        if (FindTextGrid(folder, stem, options) is not { } grid)
        {
            SpeakerTrack OfChannel(Recording recording, int channel)
            {
                string name = Invariant($"{stem}-{channel + 1}");
                Transcript text = options.ReadTranscripts ? Transcript.ReadBesideAudio(folder, name, path) : default;
                return new SpeakerTrack(Invariant($"channel {channel + 1}"), recording, [(0, null, text)]);
            }

            return channels > 1 ? new SessionImporter(recordings.Select(OfChannel)) : null;
        }

        Tier[] tiers = SelectSpeakerTiers(TextGridReader.Read(grid, TextFile.ReadAll(grid), stem), grid, options.SpeakerTiers);
        return tiers.Length % channels == 0
            ? new SessionImporter(
                tiers.Select((tier, i) => new SpeakerTrack(SpeakerNameOf(tier), recordings[i * channels / tiers.Length], [.. TurnsOf(tier)])))
            : throw new InputException(
                grid,
                Invariant($"its {MessageText.Count(tiers.Length, "tier")} of speech cannot be shared among {channels} channels"),
                "give each channel as many, in order, or choose them with --speaker-tier");
    }

    /// <summary>The utterances, named after that of the whole recording.</summary>
    public IEnumerable<Utterance> SplitIntoTurns(Utterance whole)
    {
        string[] names = UniqueNames.NumberDuplicates([.. speakerTracks.Select(voice => voice.Name)]);
        var session = new RecordingSession(whole.Id, whole.RelativePath!, names);
        return
            from voice in speakerTracks.Index()
            let speaker = speakerTracks.Length > 1 ? $"{whole.Id}/{names[voice.Index]}" : whole.Speaker
            from turn in voice.Item.Turns.Index()
            let suffix = Invariant($"/{names[voice.Index]}/{turn.Index + 1:0000}")
            select turn.Item.Text.AttachTo(new Utterance(whole.Id + suffix, speaker, voice.Item.Recording)
            {
                Start = turn.Item.Start,
                End = turn.Item.End,
                RelativePath = whole.RelativePath + suffix,
                Turn = new SpeakerTurn(session, voice.Index),
            });
    }

    // A TextGrid beside a transcript is more likely a result, as is one that Sonant wrote.
    private static string? FindTextGrid(CorpusFolder folder, string stem, CorpusOptions options) =>
        options is { ReadTranscripts: true, ReadTextGrids: true }
        && (options.SpeakerTiers.Count > 0 || (folder.FindFile(stem, ".lab") ?? folder.FindFile(stem, ".txt")) is null)
        && folder.FindFile(stem, ".textgrid") is { } grid && !TextGridWriter.IsUnedited(grid)
            ? grid
            : null;

    private static Tier[] SelectSpeakerTiers(Annotation grid, string path, IReadOnlyList<string> tierNames)
    {
        Tier[] tiers = tierNames.Count > 0
            ? [.. tierNames.Select(grid.FindTier).OfType<Tier>().Distinct()]
            : [.. grid.Tiers.Where(tier => tier.Intervals.Count > 0 && !NonSpeechTierPattern().IsMatch(tier.Name))];
        tiers = tierNames.Count == 0 && !tiers.All(IsWordTier) ? [.. tiers.Where(tier => !IsWordTier(tier))] : tiers;
        string names = string.Join(", ", grid.Tiers.Take(12).Select(tier => MessageText.Quote(tier.Name)).DefaultIfEmpty("none"));
        return tiers.Any(tier => TurnsOf(tier).Any()) ? tiers : throw new InputException(
            path,
            $"no {(tierNames.Count > 0 ? "named " : "")}tier holds a transcript (its interval tiers: {names})",
            "write what is said in a tier for each speaker, or name the tiers with --speaker-tier");
    }

    private static bool IsWordTier(Tier tier) => tier.IsKind(Tier.Words) || tier.IsKind("word");

    private static string SpeakerNameOf(Tier tier) => IsWordTier(tier) ? tier.Speaker ?? tier.Name : tier.Name;

    private static IEnumerable<(double Start, double? End, Transcript Text)> TurnsOf(Tier tier)
    {
        double padding = IsWordTier(tier) ? PaddingSeconds : 0;
        List<List<Interval>> turns = [];
        foreach (Interval interval in tier.Intervals.Where(each => each.Duration > 0 && Tokenizer.Split(each.Label).Any()))
        {
            turns.AddRange(padding > 0 && turns is [.., var last] && interval.Start - last[^1].End <= 2 * padding ? [] : [[]]);
            turns[^1].Add(interval);
        }

        return turns.Select((turn, i) => (
            Math.Max(turn[0].Start - padding, i > 0 ? turns[i - 1][^1].End : 0),
            (double?)turn[^1].End + padding,
            Transcript.FromText(string.Join(' ', turn.Select(interval => interval.Label)))));
    }

    // With ELAN's usual names for tiers that depend on a transcript.
    [GeneratedRegex(
        @"(^|[^\p{L}])(phones?|phonemes?|segments?|syllables?|doubts|notes?|comments?|translations?|gloss(es)?|morphemes?)"
        + @"($|[^\p{L}])|^(ref|ft|fte|mb|ge|ps|nt)@",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NonSpeechTierPattern();

    private sealed record SpeakerTrack(string Name, Recording Recording, (double Start, double? End, Transcript Text)[] Turns);
}
