namespace Sonant.Tests.Cli;

/// <summary>The options that give one recording its transcript.</summary>
public sealed class TranscriptOptionTests : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();
    private readonly ToyModel toy;
    private readonly string words;
    private readonly string seconds;
    private readonly string subtitles;

    public TranscriptOptionTests(ToyModel toy)
    {
        this.toy = toy;
        var random = new Random(7);
        var talk = new ToyTalk();
        talk.Say(ToySpeech.Sentence(random), random);
        ToySpeech.Save(scratch.PathOf("in/talk.wav"), talk.Samples);
        words = string.Join(' ', talk.Sentences.Single().Select(word => word.Label));
        seconds = FormattableString.Invariant($"{talk.Duration}");
        subtitles = scratch.Write("typed.srt", $"1\n00:00:00,100 --> 00:00:02,000\n<i>{words}</i>\n");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--transcript")]
    [InlineData("--text")]
    public void AFileIsReadInItsFormat(string option) =>
        Assert.Equal($"talk {words}\n", Align(option, subtitles, "--format", "text").Succeeded().Output);

    [Fact]
    public void NoOutputReplacesTheFileThatTextNames()
    {
        string typed = File.ReadAllText(subtitles);

        Assert.NotEqual(0, Align("--text", subtitles, "-o", subtitles).ExitCode);
        Assert.Equal(typed, File.ReadAllText(subtitles));
    }

    [Fact]
    public void TheResultGoesBesideATextGridThatIsTheTranscript()
    {
        string typed = $"\"ooTextFile\" \"TextGrid\" 0 1 <exists> 1 \"IntervalTier\" \"Anna\" 0 1 1 0 {seconds} \"{words}\"";
        string grid = scratch.Write("in/talk.TextGrid", typed);

        Align("-o", grid).Succeeded();

        Assert.True(File.Exists(scratch.PathOf("in/talk.sonant.TextGrid")));
        Assert.NotEqual(0, Align("-o", grid, "--format", "tsv").ExitCode);
        Assert.Equal(typed, File.ReadAllText(grid));
    }

    [Fact]
    public void TheNameOfAMissingFileIsNotAligned() => AssertWrongUsage("no file 'gone.txt'", Align("--text", "gone.txt"));

    [Fact]
    public void ATranscriptGoesWithOneRecording()
    {
        scratch.Write("in/other.wav", "");

        AssertWrongUsage("--transcript goes with one recording, and there are 2", Align("--transcript", subtitles));
    }

    [Fact]
    public void AnUnknownEncodingIsWrongUsage() => AssertWrongUsage("--encoding", Align("--encoding", "klingon"));

    private static void AssertWrongUsage(string phrase, Outcome outcome)
    {
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(phrase, outcome.Error, StringComparison.Ordinal);
    }

    private Outcome Align(params string[] arguments) =>
        Outcome.OfSonant(["align", scratch.PathOf("in"), "--model", toy.Model, .. arguments]);
}
