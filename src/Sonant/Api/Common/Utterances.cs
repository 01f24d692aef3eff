using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Features;

namespace Sonant;

/// <summary>The ways in to and out of a corpus that the public classes share.</summary>
internal static class Utterances
{
    public const string SingleId = "audio";

    public static Corpus Single(Waveform audio, string? text = null)
    {
        ArgumentNullException.ThrowIfNull(audio);
        return new Corpus([new Utterance(SingleId, "speaker", Recording.FromWaveform(audio, "the audio")) { Text = text }]);
    }

    public static Annotation Annotate(StaticFeatures features, params Tier[] tiers) =>
        new(features.Utterance.Id, features.Duration, tiers)
        {
            Speaker = features.Utterance.Speaker,
            RelativePath = features.Utterance.RelativePath,
        };

    /// <summary>
    /// The results of the turns of each recording become one, in the recording's time and with tiers for each speaker if it has
    /// several. Other results stay as they are.
    /// </summary>
    public static Annotation[] MergeTurns(IEnumerable<(StaticFeatures Features, Annotation Annotation)> results) =>
    [
        .. results.GroupBy(each => (object?)each.Features.Utterance.Turn?.Session ?? each.Features).Select(turns =>
        {
            if (turns.Key is not RecordingSession session)
            {
                return turns.Single().Annotation;
            }

            IEnumerable<Tier> tiers =
                from each in turns.OrderBy(each => each.Features.Utterance.Turn!.SpeakerIndex)
                    .ThenBy(each => each.Features.Utterance.Start)
                let utterance = each.Features.Utterance
                let speaker = session.Speakers.Count > 1 ? session.Speakers[utterance.Turn!.SpeakerIndex] : null
                from tier in each.Annotation.Tiers
                group tier.Intervals.Select(
                    interval => interval.ShiftedBy(utterance.Start)) by Tier.NameOf(speaker, tier.Kind) into same
                orderby same.Key.EndsWith(Tier.Doubts, StringComparison.Ordinal)
                select new Tier(same.Key, [.. same.SelectMany(intervals => intervals).OrderBy(interval => interval.Start)]);
            return new Annotation(session.Id, turns.Max(each => each.Features.RecordingDuration), [.. tiers])
            {
                Speaker = session.Speakers.Count > 1 ? null : turns.First().Annotation.Speaker,
                RelativePath = session.RelativePath,
            };
        }),
    ];
}
