using System.Diagnostics;
using System.Globalization;
using Sonant.Audio;
using Sonant.Features;

namespace Sonant.Tests.Cli;

/// <summary>The commands <c>features</c>, <c>info</c> and <c>validate</c>.</summary>
public sealed class InspectionTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string recording;

    public InspectionTests()
    {
        recording = scratch.PathOf("corpus/one file.wav");
        ToySpeech.Save(recording, ToySpeech.Say(["ab", "cad"], new Random(1)).Samples[..16000]);
        scratch.Write("corpus/one file.lab", "Ab, zed cad ZED qat");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(39)]
    [InlineData(13, "--differences", "0", "--no-normalize")]
    [InlineData(40, "--kind", "log-mel")]
    [InlineData(48, "--kind", "log-mel", "--mel-bands", "24", "--differences", "1")]
    public void FeaturesAreATableWithARowForEachFrame(int dimension, params string[] options)
    {
        string[] lines = Outcome.OfSonant(["features", recording, .. options]).Succeeded().Output.TrimEnd().Split('\n');

        Assert.Equal(101, lines.Length);
        Assert.All(lines, line => Assert.Equal(2 + dimension, line.Split('\t').Length));
        Assert.StartsWith("one file\t0.99\t", lines[^1]);
    }

    [Theory]
    [InlineData("npy", "")]
    [InlineData("npz", "['one_file']")]
    public void NumPyReadsTheFeatures(string extension, string key)
    {
        string path = scratch.PathOf("features." + extension), python = Needs.PythonWith("numpy");
        Outcome.OfSonant("features", recording, "-o", path).Succeeded();

        string script = $"import numpy, sys; a = numpy.load(sys.argv[1]){key}; print(*a.shape, float(a[70, 3]))";
        string printed = Outcome.OfProcess(new ProcessStartInfo(python, ["-c", script, path])).Succeeded().Output;

        Assert.Equal(
            [100, 39, Expected()[70][3]], printed.Split(' ').Select(number => float.Parse(number, CultureInfo.InvariantCulture)));
    }

    [Fact]
    public void TheKaldiArchiveHasItsDocumentedLayout()
    {
        Outcome.OfSonant("features", recording, "-o", scratch.PathOf("feats.ark")).Succeeded();

        byte[] bytes = File.ReadAllBytes(scratch.PathOf("feats.ark"));
        byte[] header = [.. "one_file \0BFM "u8, 4, 100, 0, 0, 0, 4, 39, 0, 0, 0];
        Assert.Equal(header, bytes[..header.Length]);
        Assert.Equal(Expected().Values.ToArray(), bytes[header.Length..].Chunk(4).Select(value => BitConverter.ToSingle(value)));
    }

    [Fact]
    public void InfoDescribesModelsRecordingsAndCorpora()
    {
        Assert.Matches("phones +AA AE AH .* ZH\n(.|\n)*lexicon +none", Outcome.OfSonant("info").Succeeded().Output);
        Assert.Matches(
            "16000 Hz\n(.|\n)*1.000 s\n\ncorpus (.|\n)*utterances +1\n",
            Outcome.OfSonant("info", recording, scratch.PathOf("corpus")).Output);
    }

    [Fact]
    public void ValidateListsUnknownWordsCommonestFirst()
    {
        Outcome outcome = Outcome.OfSonant(
            "validate", scratch.PathOf("corpus"), "--lexicon", scratch.Write("lexicon.txt", ToySpeech.Lexicon));

        Assert.Matches("unknown words +2\n +2  zed\n +1  qat\n$", outcome.Succeeded().Output);
    }

    private FeatureMatrix Expected() => new FeatureExtractor().Extract(Waveform.Read(recording));
}
