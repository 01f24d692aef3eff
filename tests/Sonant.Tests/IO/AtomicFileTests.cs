using Sonant.IO;

namespace Sonant.Tests.IO;

public sealed class AtomicFileTests
{
    [Fact]
    public void AFailedWriteKeepsTheOldFileAndLeavesNothingElse()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("out.txt", "old");

        InputException error = Assert.Throws<InputException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("half"u8);
            throw new IOException("No space left on device");
        }));

        Assert.Contains("No space left", error.Message);
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(scratch.Root));
    }

    [Fact]
    public void AFolderIsNotReplaced()
    {
        using var scratch = new Scratch();
        Assert.Contains("folder", Assert.Throws<InputException>(() => AtomicFile.EnsureWritable(scratch.Root)).Message);
    }
}
