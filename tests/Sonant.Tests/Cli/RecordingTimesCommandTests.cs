using System.Globalization;
using Sonant.Tests.Robustness;

namespace Sonant.Tests.Cli;

public sealed class RecordingTimesCommandTests : IDisposable
{
    private const double SecondStart = 5;

    private readonly Scratch scratch = new();
    private readonly double firstEnd;
    private readonly double secondEnd;

    // Two segments of channel B of a call, the later one listed first.
    public RecordingTimesCommandTests()
    {
        var random = new Random(1);
        float[] first = ToySpeech.Say(["ab", "bed"], random).Samples;
        float[] second = ToySpeech.Say(["cad"], random).Samples;
        float[] pause = new float[(int)(SecondStart * ToySpeech.Rate) - first.Length];
        firstEnd = (double)first.Length / ToySpeech.Rate;
        secondEnd = SecondStart + ((double)second.Length / ToySpeech.Rate);
        ToySpeech.Save(scratch.PathOf("data/a.wav"), [.. first, .. pause, .. second]);
        scratch.Write("data/wav.scp", "r1 a.wav\n");
        scratch.Write("data/segments", FormattableString.Invariant($"u1 r1 {SecondStart} {secondEnd}\nu2 r1 0 {firstEnd}\n"));
        scratch.Write("data/text", "u1 Cad!\nu2 Ab, bed.\n");
        scratch.Write("data/reco2file_and_channel", "r1 call B\n");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("align")]
    [InlineData("recognize")]
    public void CtmHasTheRecordingsIdChannelAndClock(string command)
    {
        string[][] lines = [.. Run(command, "ctm").TrimEnd().Split('\n').Select(line => line.Split(' '))];

        double[] starts = [.. lines.Select(fields => double.Parse(fields[2], CultureInfo.InvariantCulture))];
        Assert.All(lines, fields => Assert.Equal(("call", "B"), (fields[0], fields[1])));
        Assert.Equal(starts.Order(), starts);
        Assert.InRange(starts[0], 0, firstEnd);
        Assert.InRange(starts[^1], SecondStart, secondEnd);
    }

    [Fact]
    public void ScliteScoresTheCtmAgainstAnStm()
    {
        string stm = scratch.Write("a.stm", "call B anna 0 4.5 ab bed\ncall B anna 5 9 cad\n");
        string ctm = scratch.Write("a.ctm", Run("align", "ctm"));

        string report = Outcome.OfTool("sctk", "sclite", "-r", stm, "stm", "-h", ctm, "ctm", "-o", "rsum", "stdout").Output;

        Assert.Matches(@"Sum\s*\|\s*2\s+3\s*\|\s*3\s+0\s+0\s+0\s", report);
    }

    [Fact]
    public void SubtitlesKeepTheTypedTextOnTheRecordingsClock() =>
        Assert.Matches(@"^1\n00:00:00,.*\nAb, bed\.\n\n2\n00:00:05,.*\nCad!\n", Run("align", "srt"));

    [Fact]
    public void NBestListsAreRefused() =>
        Assert.Equal(2, Outcome.OfSonant("recognize", scratch.PathOf("data"), "--nbest", "2", "--recording-times").ExitCode);

    private string Run(string command, string format)
    {
        string model = Readers.StoredPath("version-1-mono.sonant");
        return Outcome.OfSonant(command, scratch.PathOf("data"), "--model", model, "--recording-times", "--format", format)
            .Succeeded().Output;
    }
}
