using System.IO.Compression;
using Sonant.IO;
using Sonant.Lattices;
using Sonant.Tests.Lattices;
using Sonant.Text;

namespace Sonant.Tests.Text;

public sealed class LoadFromReaderTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(false, "K AE F EY")]
    [InlineData(true, "K AE0 F EY1")]
    public void ALexiconIsTheSameAsFromAFile(bool keepStress, string phones)
    {
        const string Text = "\uFEFFcafe\u0301 K AE0 F EY1\r\n\r\n  dog D AO1 G\r\nlonely\r\n\u001A";
        var options = new LexiconOptions { KeepStress = keepStress };
        using var reader = new StringReader(Text);

        var lexicon = Lexicon.LoadText(reader, "upload", options);

        Assert.Equal(Lexicon.Load(scratch.Write("lexicon.txt", Text), options).Words, lexicon.Words);
        Assert.Equal(["caf\u00E9", "dog"], lexicon.Words);
        Assert.Equal(phones, Assert.Single(lexicon.Find("caf\u00E9")).ToString());
        Assert.Equal(4, Assert.Single(lexicon.Problems).Line);
        Assert.StartsWith("upload", lexicon.Problems[0].ToString());

        // A disposed reader would throw.
        Assert.Equal(-1, reader.Peek());
    }

    [Fact]
    public void ALanguageModelIsTheSameAsFromAFile()
    {
        string path = scratch.PathOf("model.arpa"), copy = scratch.PathOf("copy.arpa");
        LanguageModel.Estimate([["a", "b", "a"], ["b", "c"]], order: 3).Save(path);
        using var reader = new StringReader(File.ReadAllText(path));

        LanguageModel.LoadText(reader, "upload").Save(copy);

        Assert.Equal(File.ReadAllText(path), File.ReadAllText(copy));
        Assert.Equal(-1, reader.Peek());
    }

    [Fact]
    public void ALatticeIsTheSameAsFromAFileOfThatName()
    {
        using var reader = new StringReader(SlfTests.Foreign);

        var lattice = Lattice.LoadText(reader, "call 1.lat");

        var expected = Lattice.Load(scratch.Write("call 1.lat", SlfTests.Foreign));
        Assert.Equal("call 1", lattice.Id);
        Assert.Equal(expected.Times, lattice.Times);
        Assert.Equal(expected.Links, lattice.Links);
        Assert.Equal(-1, reader.Peek());
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("one\0\0\0\n", "binary data")]
    public void AnErrorNamesTheText(string text, string cause) => AssertAllLoadersRefuse(() => new StringReader(text), cause);

    [Fact]
    public void AReaderThatFailsGivesAnInputError() => AssertAllLoadersRefuse(
        () => new StreamReader(new GZipStream(new MemoryStream("not gzipped"u8.ToArray()), CompressionMode.Decompress)),
        "damaged");

    private static void AssertAllLoadersRefuse(Func<TextReader> open, string cause)
    {
        Func<TextReader, object>[] loaders =
        [
            reader => Lexicon.LoadText(reader, "upload"),
            reader => LanguageModel.LoadText(reader, "upload"),
            reader => Lattice.LoadText(reader, "upload"),
        ];
        foreach (Func<TextReader, object> load in loaders)
        {
            using TextReader reader = open();
            string message = Assert.Throws<InputException>(() => load(reader)).Message;
            Assert.StartsWith("upload", message);
            Assert.Contains(cause, message);
        }
    }
}
