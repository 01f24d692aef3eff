using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using Sonant.Training;

namespace Sonant.Tests.Recipes;

public sealed class TinyCorpusTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("train --graphemes --recipe mono")]
    [InlineData("train --graphemes --recipe tri")]
    [InlineData("train --graphemes --recipe sat")]
    [InlineData("train --graphemes --recipe margin-frame --passes 1")]
    [InlineData("train --graphemes --recipe margin --passes 1")]
    [InlineData("train --graphemes --recipe semi-markov --passes 1")]
    [InlineData("train --graphemes --recipe svm")]
    [InlineData("discover --sweeps 6 --lda")]
    [InlineData("discover --sweeps 2 --method single-site")]
    [InlineData("discover --method mixture")]
    public void TheModelLoadsOrThereIsTooLittleSpeech(string command)
    {
        foreach (double seconds in new[] { 0.9, 1.05, 1.4 })
        {
            string model = scratch.PathOf("model.sonant");
            Outcome outcome = Outcome.OfSonant([.. command.Split(' '), WriteCorpus(seconds, copyCount: 1), "-o", model]);

            if (outcome.ExitCode == 0)
            {
                Assert.NotEmpty(SpeechModel.Load(model).Phones);
            }
            else
            {
                Assert.Equal(1, outcome.ExitCode);
                Assert.Matches("too little speech|less than a second of usable speech", outcome.Error);
            }
        }
    }

    [Theory]
    [InlineData(1.05, 1)]
    [InlineData(1.05, 6)]
    public void TheDefaultRecipeNeedsNoMoreDistinctFramesThanDimensions(double seconds, int copyCount)
    {
        string corpus = WriteCorpus(seconds, copyCount), model = scratch.PathOf("model.sonant");

        Outcome.OfSonant("train", corpus, "--graphemes", "-o", model).Succeeded();

        Outcome.OfSonant("align", corpus, "--model", model, "--format", "ctm").Succeeded();
    }

    [Fact]
    public void AModelThatCouldNotBeLoadedIsNotHandedOut()
    {
        string fixture = Path.Combine(Needs.Repository, "tests/Sonant.Tests/Models/Fixtures/version-1-mono.sonant");
        ModelContents good = SpeechModel.Load(fixture).Contents;
        GaussianMixtures misshapen = FlatStart.InitialModel(good.GaussianModel.Gaussians.StateCount, dimension: 2);
        ModelContents bad = good with { GaussianModel = good.GaussianModel with { Gaussians = misshapen } };

        Assert.Contains("too little speech", Assert.Throws<InputException>(() => SpeechModel.FromTraining(bad)).Message);
    }

    // The transcript has many letters for its length, so that most states get a frame or two.
    private string WriteCorpus(double seconds, int copyCount)
    {
        float[] samples = ToySpeech.Say(["bed", "ace", "dec", "ab", "cad"], new Random(1)).Samples;
        for (int copy = 0; copy < copyCount; copy++)
        {
            ToySpeech.Save(scratch.PathOf($"corpus/speaker/{copy}.wav"), samples[..(int)(seconds * ToySpeech.Rate)]);
            scratch.Write($"corpus/speaker/{copy}.lab", "quick brown vets jump lady");
        }

        return scratch.PathOf("corpus");
    }
}
