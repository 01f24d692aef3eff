using System.Globalization;
using Sonant.IO;
using Xunit.Sdk;

namespace Sonant.Tests.Robustness;

/// <summary>The harness fails readers that have the usual faults.</summary>
public sealed class HarnessTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ACountThatIsBelievedIsFoundBehindAChecksum()
    {
        string path = scratch.PathOf("a.sonant");
        AtomicFile.Write(path, stream => SectionFile.Model.Write(stream, [("only", writer => writer.WriteArray<int>([1, 2]))]));

        Assert.Contains("It allocates", Failure(new Subject(path, ByteMutations.Sealed, _ =>
        {
            using Stream stream = InputFile.Open(path);
            GC.KeepAlive(SectionFile.Model.Read(
                stream, path, sections => new byte[Math.Clamp(sections.Take("only").ReadInt32(), 0, 2 << 20)]));
            return [];
        })));
    }

    [Fact]
    public void ANumberThatOverflowsIsFound() => Assert.Contains("OverflowException", Failure(
        new Subject(scratch.Write("a.txt", "12"), TextMutations.Plain, path =>
            File.ReadAllText(path) is { Length: > 0 } text && text.All(char.IsAsciiDigit)
            && int.Parse(text, CultureInfo.InvariantCulture) > 0
                ? []
                : [new Problem(path, "this is not a count", "give one")])));

    [Theory]
    [InlineData("", "cause", "fix", 1)]
    [InlineData("source", "", "fix", 1)]
    [InlineData("source", "cause", " ", 1)]
    [InlineData("source", "cause", "fix", 0)]
    public void AnUnclearProblemIsAFault(string source, string cause, string fix, int line) =>
        Assert.StartsWith("It is unclear", Harness.Run(() => throw new InputException(source, cause, fix, line), 16).Fault);

    [Fact]
    public void AHangIsAFault()
    {
        var release = new TaskCompletionSource<Problem[]>();
        Ending ending = Harness.Run(() => release.Task.Result, 1, TimeSpan.FromMilliseconds(20));
        release.SetResult([]);

        Assert.Equal("It hangs.", ending.Fault);
    }

    private static string Failure(Subject subject) =>
        Assert.Throws<FailException>(() => Harness.Mutate(subject, seeds: 150, megabytes: 1)).Message;
}
