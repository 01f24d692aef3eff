using Sonant.IO;

namespace Sonant.Tests.IO;

/// <summary>Outputs that are not plain new files, and what killed runs leave beside them.</summary>
public sealed class SpecialOutputTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("600")]
    [InlineData("664")]
    public void AReplacedFileKeepsItsMode(string mode)
    {
        string path = scratch.Write("out.txt", "old");
        Outcome.OfTool("chmod", mode, path);

        AtomicFile.WriteText(path, writer => writer.Write("new"));

        Assert.Equal(path + "\n", Outcome.OfTool("find", path, "-perm", mode).Output);
    }

    [Fact]
    public async Task ANamedPipeIsWrittenAndStays()
    {
        string path = scratch.PathOf("pipe");
        Outcome.OfTool("mkfifo", path);
        Task<Outcome> reader = Task.Run(() => Outcome.OfTool("cat", path));

        AtomicFile.EnsureWritable(path);
        AtomicFile.WriteText(path, writer => writer.Write("through"));

        Assert.Equal("through", (await reader).Output);
        Outcome.OfTool("test", "-p", path);
    }

    [Fact]
    public void ADescriptorOfALogIsAppendedTo()
    {
        Needs.Installed("/proc/self/status");
        string log = scratch.Write("log", "start\n");
        using (var open = new FileStream(log, FileMode.Append, FileAccess.Write, FileShare.ReadWrite))
        {
            AtomicFile.WriteText($"/dev/fd/{open.SafeFileHandle.DangerousGetHandle()}", writer => writer.Write("more\n"));
        }

        Assert.Equal("start\nmore\n", File.ReadAllText(log));
    }

    [Fact]
    public void OnlyAbandonedTemporaryFilesAreRemoved()
    {
        string live = PartialFiles.NewPath(scratch.Root);
        string killed = live.Replace($"-{Environment.ProcessId}-", "-999999999-", StringComparison.Ordinal);
        string[] kept = [live, scratch.PathOf(".sonant-00000000-1-aa.tmp"), scratch.PathOf(".sonant-notes.tmp")];
        string[] abandoned = [killed, scratch.PathOf(".sonant-00000000-1-bb.tmp"), scratch.PathOf(".sonant-cc.tmp")];
        Array.ForEach([.. kept, .. abandoned], path => File.WriteAllText(path, "half"));
        File.SetLastWriteTimeUtc(abandoned[1], DateTime.UtcNow.AddDays(-2));
        using var locked = new FileStream(scratch.PathOf(".sonant-dd.tmp"), FileMode.Create, FileAccess.Write, FileShare.None);

        AtomicFile.EnsureWritable(scratch.PathOf("out.txt"));

        Assert.Equal(kept.Append(locked.Name).Order(), Directory.GetFiles(scratch.Root).Order());
    }
}
