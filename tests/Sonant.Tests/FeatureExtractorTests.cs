using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Features;

namespace Sonant.Tests;

public sealed class FeatureExtractorTests
{
    [Fact]
    public void NormalisedFeaturesDoNotDependOnGain()
    {
        float[] samples = ToySpeech.Say(["ab", "cad"], new Random(1)).Samples;
        FeatureMatrix Extract(float gain) =>
            new FeatureExtractor().Extract(new Waveform(samples.Select(x => x * gain).ToArray(), 16000));

        Assert.Equal(Extract(1).Values.ToArray(), Extract(0.004f).Values.ToArray(), (a, b) => Math.Abs(a - b) < 2e-3);
    }

    [Fact]
    public void NormalisationIsBySpeakerAndNotByUtterance()
    {
        float[] samples = ToySpeech.Say(["ab", "cad"], new Random(1)).Samples;
        Utterance Said(string id, string speaker, float gain) =>
            new(id, speaker, Recording.FromWaveform(new Waveform(samples.Select(x => x * gain).ToArray(), 16000), id));

        IReadOnlyList<FeatureMatrix> features = new FeatureExtractor()
            .Extract(new Corpus([Said("a1", "a", 1), Said("a2", "a", 0.1f), Said("b1", "b", 0.3f), Said("b2", "b", 0.03f)]))
            .Utterances;

        Assert.True(features[0][40][0] > features[1][40][0] + 1);
        Assert.Equal(features[0][40][0], features[2][40][0], 1e-3);
        Assert.Equal(features[1][40][0], features[3][40][0], 1e-3);
    }
}
