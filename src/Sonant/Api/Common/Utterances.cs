using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Features;

namespace Sonant;

/// <summary>
/// Conversions that the public classes share: from a lone waveform to a corpus, and from utterances' results to annotations.
/// </summary>
internal static class Utterances
{
    /// <summary>The id of the utterance that a lone waveform becomes.</summary>
    public const string SingleId = "audio";

    /// <summary>Wraps a waveform, and its transcript if it has one, as a corpus of one utterance.</summary>
    public static Corpus Single(Waveform audio, string? text = null)
    {
        ArgumentNullException.ThrowIfNull(audio);
        return new Corpus([new Utterance(SingleId, "speaker", Recording.FromWaveform(audio, "the audio")) { Text = text }]);
    }

    /// <summary>Returns an annotation with these tiers, and with the utterance's id, duration, speaker and path.</summary>
    public static Annotation Annotate(StaticFeatures features, params Tier[] tiers) =>
        new(features.Utterance.Id, features.Duration, tiers)
        {
            Speaker = features.Utterance.Speaker,
            RelativePath = features.Utterance.RelativePath,
        };

    /// <summary>
    /// Merges the annotations of each recording's turns into one, which is timed from the start of the recording and has
    /// separate tiers for each speaker if there are several. The annotation of an utterance that is not a turn is unchanged.
    /// </summary>
    public static Annotation[] MergeTurns(IEnumerable<(StaticFeatures Features, Annotation Annotation)> results)
    {
        // An utterance that is not a turn is keyed by its own features, and so forms a group of one.
        static object KeyOf(StaticFeatures features) => (object?)features.Utterance.Turn?.Session ?? features;

        List<Annotation> merged = [];
        foreach (var group in results.GroupBy(result => KeyOf(result.Features)))
        {
            merged.Add(group.Key is RecordingSession session ? MergeSession(session, [.. group]) : group.Single().Annotation);
        }

        return [.. merged];
    }

    private static Annotation MergeSession(RecordingSession session, (StaticFeatures Features, Annotation Annotation)[] turns)
    {
        bool hasSeveralSpeakers = session.Speakers.Count > 1;
        var turnsInOrder = turns
            .OrderBy(turn => turn.Features.Utterance.Turn!.SpeakerIndex)
            .ThenBy(turn => turn.Features.Utterance.Start);

        OrderedDictionary<string, List<Interval>> intervalsByTier = [];
        foreach ((StaticFeatures features, Annotation annotation) in turnsInOrder)
        {
            Utterance utterance = features.Utterance;
            string? speaker = hasSeveralSpeakers ? session.Speakers[utterance.Turn!.SpeakerIndex] : null;
            foreach (Tier tier in annotation.Tiers)
            {
                string tierName = Tier.NameOf(speaker, tier.Kind);
                intervalsByTier.TryAdd(tierName, []);
                intervalsByTier[tierName].AddRange(tier.Intervals.Select(interval => interval.ShiftedBy(utterance.Start)));
            }
        }

        // The tiers of doubts go last, and the others stay in the order of their speakers.
        IEnumerable<Tier> tiers = intervalsByTier
            .OrderBy(tier => tier.Key.EndsWith(Tier.Doubts, StringComparison.Ordinal))
            .Select(tier => new Tier(tier.Key, [.. tier.Value.OrderBy(interval => interval.Start)]));
        return new Annotation(session.Id, turns.Max(turn => turn.Features.RecordingDuration), [.. tiers])
        {
            Speaker = hasSeveralSpeakers ? null : turns[0].Annotation.Speaker,
            RelativePath = session.RelativePath,
        };
    }
}
