using System.IO.Compression;
using Sonant.Vectors;

namespace Sonant.Tests.Cli;

public sealed class ClassifyCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("rings.classifier");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("stochastic")]
    [InlineData("batch")]
    public void ItLearnsRingsFromCsvAndLabelsThemInLibSvmFormat(string solver)
    {
        string training = scratch.Write("train.csv", Rings.Text(900, 1, "{0},{1},{2}"));
        string test = scratch.Write("test.txt", Rings.Text(300, 2, "{0} 1:{1} 2:{2}"));
        string[] command = ["classify", training, "--solver", solver, "--components", "1"];
        Outcome.OfSonant([.. command, "-o", Model, "--threads", "1"]).Succeeded();
        Outcome.OfSonant([.. command, "-o", scratch.PathOf("again"), "--threads", "3"]).Succeeded();

        Outcome outcome = Outcome.OfSonant("classify", test, "--model", Model).Succeeded();

        int errors = outcome.Output.Split('\n')[..^1].Where((label, i) => label != $"ring{i % 3}").Count();
        Assert.InRange(errors, 0, 6);
        Assert.Contains($"({errors} of 300)", outcome.Error);
        Assert.Equal(File.ReadAllBytes(Model), File.ReadAllBytes(scratch.PathOf("again")));
        Assert.Equal("ring1", Classifier.Load(Model).Predict([0, 2]));
        Assert.Contains("ring0 ring1 ring2", Outcome.OfSonant("info", Model).Output);
    }

    [Fact]
    public void ClassesOfOneVectorOrOfIdenticalOnesStillGiveAClassifier()
    {
        string training = scratch.Write("train.csv", "a,1,5,1\nb,1,5,1\nc,9,5,9\na,1,5,1\n");

        Outcome.OfSonant("classify", training, "-o", Model, "--components", "8").Succeeded();

        Assert.Equal("a\na\nc\na\n", Outcome.OfSonant("classify", training, "--model", Model).Output);
    }

    [Theory]
    [InlineData("a,1\na,2\n", "1 different labels")]
    [InlineData("a,1\nb,1\n", "all the vectors are the same")]
    [InlineData("a 1:1\nb 2001:1\n", "keep at most 2000")]
    public void VectorsThatCannotBeLearnedAreRefused(string text, string message)
    {
        Outcome outcome = Outcome.OfSonant("classify", scratch.Write("train", text), "-o", Model);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void AFeatureTakenForTheLabelsIsNoticedAndOtherFilesAreKept()
    {
        string training = scratch.Write("train.csv", Rings.Text(90, 1, "{1},{2},{0}").Replace("ring", ""));
        string notes = scratch.Write("notes.txt", "mine");

        Assert.Contains("--label-column", Outcome.OfSonant("classify", training, "-o", Model).Error);
        Assert.Contains("so it is kept", Outcome.OfSonant("classify", training, "--label-column", "last", "-o", notes).Error);
        Assert.Contains("not a Sonant classifier", Outcome.OfSonant("classify", training, "--model", notes).Error);
        Assert.Equal(2, Outcome.OfSonant("classify", training).ExitCode);
    }

    // The fixtures are never regenerated: every later release must open them as they are.
    [Theory]
    [InlineData("version-1-rings.classifier")]
    [InlineData("version-1-svm.classifier")]
    public void AStoredClassifierOpensWholeAndWorks(string name)
    {
        string fixture = Path.Combine(Needs.Repository, "tests", "Sonant.Tests", "Models", "Fixtures", name);
        Classifier classifier = Classifier.Load(fixture);

        classifier.Save(Model);

        Assert.Equal(File.ReadAllBytes(fixture), File.ReadAllBytes(Model));
        Assert.Equal(["ring0", "ring1", "ring2"], classifier.Predict(new VectorSet([1, 0, 0, -2, -3, 0], 2)));
    }

    [Fact]
    public void TheMarginMendsErrorsOfMaximumLikelihoodOnFashionMnist()
    {
        (VectorSet training, VectorSet test) = (Fashion("train", 20_000), Fashion("t10k", 10_000));
        double ErrorAfter(int passes) =>
            Classifier.Train(training, new() { PrincipalComponents = 30, Margin = new() { Components = 1, Passes = passes } })
            .Classifier.Predict(test).Zip(test.Labels!).Average(pair => pair.First == pair.Second ? 0 : 1);

        Assert.InRange(ErrorAfter(15) / ErrorAfter(0), 0.5, 0.85);
    }

    private static VectorSet Fashion(string set, int count)
    {
        static byte[] Read(string name, int header, int length)
        {
            using var stream = new GZipStream(
                File.OpenRead(Needs.Installed($"/usr/share/datasets/fashion-mnist/{name}-ubyte.gz")), CompressionMode.Decompress);
            var bytes = new byte[header + length];
            stream.ReadExactly(bytes);
            return bytes[header..];
        }

        float[] pixels = Array.ConvertAll(Read($"{set}-images-idx3", 16, 784 * count), pixel => (float)pixel);
        return new VectorSet(pixels, 784, Read($"{set}-labels-idx1", 8, count).Select(label => $"{label}"));
    }
}
