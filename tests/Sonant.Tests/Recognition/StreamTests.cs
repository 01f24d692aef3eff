using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Text;

namespace Sonant.Tests.Recognition;

public sealed class StreamTests(ToyModel toy) : IClassFixture<ToyModel>
{
    [Theory]
    [InlineData(16000, 160)]
    [InlineData(16000, 7001)]
    [InlineData(44100, 1024)]
    public void PartialResultsGrowWithTheAudioAndTheEndIsThatOfTheWhole(int rate, int piece)
    {
        string[] words = ["bed", "ace", "ab", "dec", "eba", "cad", "bed"];
        var random = new Random(1);
        float[] Noise(int length) => [.. random.Matrix(1, length, 0.0008f).Values];
        float[] samples = [.. Noise(20_000), .. ToySpeech.Say(words, random).Samples, .. Noise(8000)];
        Waveform audio = new Waveform(samples, ToySpeech.Rate).Resample(rate);
        var recognizer = new Recognizer(
            SpeechModel.Load(toy.Model), new() { LanguageModel = LanguageModel.Estimate([ToySpeech.Words], 1) });
        LiveRecognition stream = recognizer.Start(rate);

        List<string> partials = [];
        foreach (float[] chunk in audio.Samples.ToArray().Chunk(piece))
        {
            stream.Feed(chunk);
            partials.Add(stream.Partial.Tiers[0].Text);
        }

        Annotation final = stream.Finish();
        Assert.Equal("", partials[rate / piece]);
        Assert.Equal(string.Join(' ', words), partials[^1]);
        Assert.InRange(partials.Distinct().Count(), 4, 20);
        Assert.Equal(recognizer.Recognize(audio).Tiers[0].Intervals, final.Tiers[0].Intervals);
        Assert.Throws<InvalidOperationException>(() => stream.Feed(new float[10]));
    }
}
