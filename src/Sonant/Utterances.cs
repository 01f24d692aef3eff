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
}
