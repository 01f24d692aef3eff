using System.Numerics.Tensors;
using Sonant.Audio;

namespace Sonant.Tests.Audio;

public sealed class AudioPerturbationTests(ToyModel toy) : IClassFixture<ToyModel>
{
    [Theory]
    [InlineData(100, -50, -35)]
    [InlineData(300, -6.5, -5.5)]
    [InlineData(1500, -0.1, 0.1)]
    [InlineData(4000, -200, -50)]
    public void ATelephoneLinePassesOnlyItsBand(double hertz, double least, double most)
    {
        Waveform passed = new AudioPerturbation(1, 300, 3400, null, 0).Apply(Tone(hertz), new Random(1));
        Assert.InRange(Decibels(passed.Samples.Span[2000..^2000]) - Decibels(Tone(hertz).Samples.Span), least, most);
    }

    [Fact]
    public void SpeedRaisesTheVoiceAndShortensIt()
    {
        ReadOnlySpan<float> faster = new AudioPerturbation(1.25, 0, null, null, 0).Apply(Tone(400), new Random(1)).Samples.Span;

        Assert.Equal(12_800, faster.Length);
        Assert.InRange(TensorPrimitives.Distance(faster[500..12_000], Tone(500).Samples.Span[500..12_000]), 0, 0.05);
    }

    [Fact]
    public void NoiseLiesAsFarBelowAsIsAsked()
    {
        float[] noise = new AudioPerturbation(1, 0, null, 12, 0.9).Apply(Tone(400), new Random(1)).Samples.ToArray();
        TensorPrimitives.Subtract(noise, Tone(400).Samples.Span, noise);
        Assert.Equal(-12, Decibels(noise) - Decibels(Tone(400).Samples.Span), 0.1);
    }

    [Fact]
    public void AnAugmentedModelIsRepeatableCountsOnlyItsCorpusAndFitsMoreLoosely()
    {
        using var scratch = new Scratch();
        double LastLikelihood(string name, params string[] more)
        {
            string trace = scratch.PathOf(name + ".tsv");
            Outcome.OfSonant(toy.TrainingArguments(scratch.PathOf(name), ["--trace", trace, .. more])).Succeeded();
            return double.Parse(File.ReadLines(trace).Last(line => line.Contains("log-likelihood")).Split('\t')[3], null);
        }

        Assert.True(LastLikelihood("one", "--augment", "2", "--threads", "1") < LastLikelihood("plain") - 1);
        LastLikelihood("two", "--augment", "2", "--threads", "2");
        Assert.Equal(File.ReadAllBytes(scratch.PathOf("one")), File.ReadAllBytes(scratch.PathOf("two")));
        Assert.Contains("40 utterances, 2 speakers", Outcome.OfSonant("info", scratch.PathOf("one")).Output);
        Assert.InRange(toy.BoundaryError(scratch.PathOf("one")), 0, 0.01);
        Assert.Equal(
            2, Outcome.OfSonant("train", toy.Train, "--recipe", "svm", "--augment", "1", "-o", scratch.PathOf("x")).ExitCode);
    }

    private static Waveform Tone(double hertz) =>
        new(Enumerable.Range(0, 16000).Select(i => 0.5f * (float)double.SinPi(2 * hertz * i / 16000)).ToArray(), 16000);

    private static double Decibels(ReadOnlySpan<float> samples) =>
        10 * Math.Log10(TensorPrimitives.SumOfSquares(samples) / samples.Length);
}
