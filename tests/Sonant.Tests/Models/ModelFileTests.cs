using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Tests.Models;

public sealed class ModelFileTests : IDisposable
{
    private static readonly string Fixtures = Path.Combine(Needs.Repository, "tests", "Sonant.Tests", "Models", "Fixtures");
    private static readonly byte[] Whole = File.ReadAllBytes(Path.Combine(Fixtures, "version-1-mono.sonant"));
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // The fixtures were trained on toy speech. They are never regenerated: every later release must open them as they are.
    [Theory]
    [InlineData("version-1-mono.sonant")]
    [InlineData("version-1-sat.sonant")]
    [InlineData("version-1-speaker.sonant")]
    [InlineData("version-1-margin.sonant")]
    [InlineData("version-1-network.sonant")]
    [InlineData("version-1-semi-markov.sonant")]
    [InlineData("version-1-mixture-scales.sonant")]
    [InlineData("version-1-svm.sonant")]
    [InlineData("version-1-assess.sonant")]
    [InlineData("version-1-assess-segments.sonant")]
    [InlineData("version-1-spelling.sonant")]
    public void AStoredModelOpensWholeAndWorks(string name)
    {
        SpeechModel model = SpeechModel.Load(Path.Combine(Fixtures, name));
        var audio = new Waveform(ToySpeech.Say(["bed", "ace", "ab"], new Random(9)).Samples, ToySpeech.Rate);

        model.Save(scratch.PathOf("again.sonant"));

        Assert.Equal(File.ReadAllBytes(Path.Combine(Fixtures, name)), File.ReadAllBytes(scratch.PathOf("again.sonant")));
        Assert.Equal("B E D A C E A B", new Recognizer(model).Recognize(audio).Tiers[0].Text);
        Assert.Equal("B E D A C E A B", new Aligner(model).Align(audio, "Bed, ace ab.").Tiers[1].Text);
    }

    [Fact]
    public void AStoredModelOfUnitsOpensWholeAndWorks()
    {
        string path = Path.Combine(Fixtures, "version-1-units.sonant");
        SpeechModel model = SpeechModel.Load(path);
        (float[] samples, Interval[] phones) = ToySpeech.Say(["bed", "ace", "ab"], new Random(9));

        model.Save(scratch.PathOf("again.sonant"));
        IReadOnlyList<Interval> units = new Recognizer(model).Recognize(new Waveform(samples, ToySpeech.Rate)).Tiers[0].Intervals;

        Assert.Equal(File.ReadAllBytes(path), File.ReadAllBytes(scratch.PathOf("again.sonant")));
        Assert.All(phones, phone => Assert.Contains(units, unit => Math.Abs(unit.Start - phone.Start) < 0.03));
    }

    [Fact]
    public void ACutFileIsRefusedWhereverItIsCut()
    {
        foreach (int length in Enumerable.Range(1, 40).Concat([Whole.Length / 2, Whole.Length - 1]))
        {
            Assert.Contains("cut short", Refusal(Whole[..length]));
        }
    }

    [Fact]
    public void AnAlteredFileIsRefusedWhereverItIsAltered()
    {
        var random = new Random(1);
        foreach (int at in Enumerable.Range(8, 40).Concat(Enumerable.Range(0, 200).Select(_ => random.Next(8, Whole.Length))))
        {
            byte[] bytes = [.. Whole];
            bytes[at] ^= (byte)(1 << random.Next(8));
            Assert.Contains("damaged", Refusal(bytes));
        }

        Assert.Contains("altered", Refusal([.. Whole, 0]));
    }

    [Fact]
    public void OtherFilesAndLaterVersionsAreNamedAsSuch()
    {
        byte[] later = [.. Whole];
        later[8] = SectionFile.Version + 1;

        Assert.Contains("update Sonant", Refusal(Envelope.Resealed(later)));
        Assert.Contains("not a Sonant model", Refusal("RIFF....WAVEfmt "u8.ToArray()));
        Assert.Contains("empty", Refusal([]));
    }

    private string Refusal(byte[] bytes)
    {
        string path = scratch.Write("model.sonant", bytes);
        Problem problem = Assert.Throws<InputException>(() => SpeechModel.Load(path)).Problem;
        Assert.Equal(path, problem.Source);
        return problem.ToString();
    }
}
