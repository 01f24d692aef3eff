using System.IO.Compression;
using System.Text;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Tests.IO;

public sealed class TextEncodingTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly List<Problem> warnings = [];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Windows1252PunctuationIsReadWithAWarning()
    {
        const string Text = "plain\n“Don’t” – she said… ‘no’—«yes»";
        string path = scratch.Write("a.txt", Saving.Windows1252(Text));

        Assert.Equal(Text, TextFile.ReadAll(path, warn: warnings.Add));
        Assert.True(Assert.Single(warnings).IsWarning);
        Assert.Throws<InputException>(() => TextFile.ReadAll(path));
    }

    [Fact]
    public void ALetterInACodePageIsRefusedWithTheOption()
    {
        string path = scratch.Write("a.txt", Saving.Windows1252("plain\ncafé’s"));
        Problem problem = Assert.Throws<InputException>(() => TextFile.ReadAll(path, warn: warnings.Add)).Problem;

        Assert.Equal(2, problem.Line);
        Assert.Contains("--encoding", problem.Fix);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("windows-1252", 1252, "café")]
    [InlineData("CP1251", 1251, "привет")]
    [InlineData("1250", 1250, "łódź")]
    [InlineData("latin-1", 28591, "café")]
    [InlineData("iso8859_2", 28592, "łódź")]
    [InlineData("koi8_r", 20866, "привет")]
    [InlineData("mac-roman", 10000, "café")]
    [InlineData("Shift_JIS", 932, "こんにちは")]
    [InlineData("shift-jis", 932, "こんにちは")]
    [InlineData("gbk", 936, "你好世界")]
    [InlineData("utf8", 65001, "café")]
    public void ANamedEncodingIsUsedForFilesThatAreNotUnicode(string name, int codePage, string text)
    {
        Encoding encoding = TextEncodings.Find(name)!;

        Assert.Equal(codePage, encoding.CodePage);
        Assert.All(
            [encoding.GetBytes(text), Encoding.UTF8.GetBytes(text), Encoding.Unicode.GetBytes($"\uFEFF{text}")],
            bytes => Assert.Equal(text, TextFile.ReadAll(scratch.Write("a.txt", bytes), encoding)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("klingon")]
    [InlineData("cp99999")]
    [InlineData("utf-7")]
    public void AnUnknownEncodingIsNotFound(string name) => Assert.Null(TextEncodings.Find(name));

    [Theory]
    [InlineData(4095)]
    [InlineData(4096)]
    [InlineData(9000)]
    public void ALineEndingMayFallAtTheEndOfABuffer(int length)
    {
        string line = new('a', length);
        Assert.Equal($"{line}\n\nb", TextFile.ReadAll(scratch.Write("a.txt", $"{line}\r\n\rb\r")));
    }

    [Theory]
    [InlineData('a')]
    [InlineData('\n')]
    public void AGzipThatExpandsTooFarIsRefused(char filler)
    {
        string path = scratch.PathOf("a.gz");
        using (var writer = new StreamWriter(new GZipStream(File.Create(path), CompressionLevel.Optimal)))
        {
            writer.Write(new string(filler, 9_000_000));
        }

        Assert.Contains("limit of 100 times", Assert.Throws<InputException>(() => TextFile.ReadLines(path).Count()).Message);
    }

    [Fact]
    public void AGzipOfVariedTextHasNoLimit()
    {
        const int LineCount = 1_200_000;
        string path = scratch.PathOf("a.gz");
        using (var writer = new StreamWriter(new GZipStream(File.Create(path), CompressionLevel.Optimal)))
        {
            for (int i = 0; i < LineCount; i++)
            {
                writer.WriteLine($"-1 {i}");
            }
        }

        Assert.Equal(LineCount, TextFile.ReadLines(path).Count());
    }

    [Fact]
    public void AnOverlongLineAndAnOversizedTranscriptAreRefused()
    {
        string path = scratch.Write("a.txt", "b\n" + new string('a', BoundedLineReader.MaxLineCharacters + 1));

        Assert.Matches(":2: .*limit of 32 million", Assert.Throws<InputException>(() => TextFile.ReadAll(path)).Message);
        Assert.Matches("limit of 12 MB", Assert.Throws<InputException>(() => AnnotationSource.FromTranscript(path).Text).Message);
    }
}
