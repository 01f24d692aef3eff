using System.IO.Compression;
using System.Text;
using Sonant.IO;

namespace Sonant.Tests.IO;

public sealed class TextFileTests : IDisposable
{
    private static readonly TextLine[] Expected = [new(1, "café ώ"), new(3, "two words")];
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16LE", true, "\r\n")]
    [InlineData("utf-16LE", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32LE", true, "\n")]
    public void EveryUnicodeFormReadsAlike(string name, bool mark, string ending)
    {
        string text = (mark ? "\uFEFF" : "") + string.Join(ending, "cafe\u0301 ω\u0301", " ", "\ttwo words ");
        Assert.Equal(Expected, TextFile.ReadLines(scratch.Write("a.txt", Encoding.GetEncoding(name).GetBytes(text))));
    }

    [Fact]
    public void GzipIsDetectedByContent()
    {
        string path = scratch.PathOf("a.txt");
        using (var gzip = new GZipStream(File.Create(path), CompressionLevel.Fastest))
        {
            gzip.Write("café ώ\n\ntwo words\n"u8);
        }

        Assert.Equal(Expected, TextFile.ReadLines(path));
    }

    [Fact]
    public void AStrayZeroByteIsNotTakenForUtf16() =>
        Assert.Contains(
            "binary", Assert.Throws<InputException>(() => TextFile.ReadAll(scratch.Write("a.txt", "two words\0"))).Message);

    [Fact]
    public void ACodePageIsRefusedAtItsLine()
    {
        string path = scratch.Write("a.txt", Encoding.Latin1.GetBytes("plain\ncafé\n"));
        Problem problem = Assert.Throws<InputException>(() => TextFile.ReadAll(path)).Problem;
        Assert.Equal((path, 2), (problem.Source, problem.Line));
        Assert.Contains("UTF-8", problem.Fix);
    }
}
