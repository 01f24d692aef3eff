namespace Sonant.Tests.Cli;

/// <summary>A corpus with one of each fault: every command names them, does the rest, and exits with 3.</summary>
public sealed class BadInputTests : IClassFixture<ToyModel>, IDisposable
{
    private static readonly string[] AudioFaults =
    [
        @"empty\.wav: .*empty",
        @"cut\.wav: .*cut short",
        @"silent\.wav: .*silent",
        @"dither\.wav: .*silent",
        @"blip\.wav: .*too short",
    ];

    private static readonly string[] TranscriptFaults =
    [
        @"untranscribed\.\w+: .*no transcript",
        @"blank\.lab: .*empty",
        @"dots\.wav: .*empty of words",
        @"wordy\.wav: .*too short .* phones",
        @"lexicon\.txt:7: ",
    ];

    private readonly Scratch scratch = new();
    private readonly ToyModel toy;
    private readonly string corpus, lexicon;

    public BadInputTests(ToyModel toy)
    {
        (this.toy, corpus, lexicon) =
            (toy, scratch.PathOf("corpus"), scratch.Write("lexicon.txt", ToySpeech.Lexicon + "phoneless\n"));
        ToySpeech.WriteCorpus(scratch, "corpus", 6, seed: 3);
        float[] speech = ToySpeech.Say(["ab", "cad"], new Random(1)).Samples;
        var random = new Random(2);
        Add("silent", new float[16000], "ab");
        Add("dither", [.. Enumerable.Range(0, 16000).Select(_ => random.Next(-1, 2) / 32768f)], "ab");
        Add("blip", speech[6000..6200], "ab");
        Add("untranscribed", speech, null);
        Add("blank", speech, " \n");
        Add("dots", speech, "... !");
        Add("wordy", speech, string.Join(' ', Enumerable.Repeat("bed", 200)));
        File.WriteAllBytes(Add("empty", speech, "ab cad"), []);
        string cut = Add("cut", speech, "ab cad");
        File.WriteAllBytes(cut, File.ReadAllBytes(cut)[..9000]);
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("align", "take.txt")]
    [InlineData("assess", "take.txt")]
    [InlineData("align", "take.wav")]
    [InlineData("recognize", "take.wav")]
    [InlineData("features", "take.wav")]
    public void AFileWithinTheCorpusIsNotReplaced(string command, string name)
    {
        ToySpeech.Save(scratch.PathOf("kept/take.wav"), ToySpeech.Say(["ab"], new Random(1)).Samples);
        scratch.Write("kept/take.txt", "ab");
        byte[] before = File.ReadAllBytes(scratch.PathOf($"kept/{name}"));

        Outcome outcome = Outcome.OfSonant(
            command, scratch.PathOf("kept"), "--model", toy.Model, "--format", "tsv", "-o", scratch.PathOf($"kept/{name}"));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("would replace the input", outcome.Error);
        Assert.Equal(before, File.ReadAllBytes(scratch.PathOf($"kept/{name}")));
    }

    [Fact]
    public void RatingsAreNotTakenForTranscripts()
    {
        string table = scratch.Write("rated.tsv", "utterance\tword_index\tword\tphones\nu\t0\tab\tA B\nu\t1\tab\tA B\n");

        Assert.Contains("--measure pronunciation", Outcome.OfSonant("score", table, table).Error);
    }

    [Fact]
    public void TheBundledModelCanBeNamed() => Assert.Contains(
        "usable utterances  1\n",
        Outcome.OfSonant("validate", Path.Combine(Needs.Repository, "samples", "hello.wav"), "--model", "bundled")
            .Succeeded().Output);

    [Fact]
    public void Train()
    {
        Names([.. AudioFaults, .. TranscriptFaults], "train", corpus, "--lexicon", lexicon, "-o", scratch.PathOf("m.sonant"));
        Assert.Contains("6 utterances", Outcome.OfSonant("info", scratch.PathOf("m.sonant")).Output);
    }

    [Fact]
    public void Align()
    {
        string[] arguments = ["align", corpus, "--model", toy.Model, "--lexicon", lexicon, "--format", "text"];
        Assert.Equal(6, Names([.. AudioFaults, .. TranscriptFaults], arguments).Count('\n'));
    }

    [Fact]
    public void Validate() =>
        Assert.Matches(
            "usable utterances +6\n", Names([.. AudioFaults, .. TranscriptFaults], "validate", corpus, "--lexicon", lexicon));

    [Fact]
    public void Recognize() => Assert.Equal(10, Names(AudioFaults, "recognize", corpus, "--model", toy.Model).Count('\n'));

    [Fact]
    public void Features() => Assert.Contains("\nu05\t0.00\t", Names(AudioFaults, "features", corpus));

    [Fact]
    public void WhenNothingIsLeftTheCommandFailsAndKeepsTheOldOutput()
    {
        string output = scratch.Write("out.txt", "earlier");

        Outcome outcome = Outcome.OfSonant(
            "recognize", scratch.PathOf("corpus/speaker0/silent.wav"), "--model", toy.Model, "-o", output);

        Assert.Equal((1, "earlier"), (outcome.ExitCode, File.ReadAllText(output)));
        Assert.Contains("silent", outcome.Error);
    }

    [Theory]
    [InlineData("search", "--output", "--index", "index")]
    [InlineData("search", "--index", "-o", "hits.tsv")]
    [InlineData("recognize", "--work-dir", "--cluster", "manual", "--jobs", "1")]
    [InlineData("recognize", "--lattices")]
    public void AnEmptyPathIsWrongUsage(string command, string option, params string[] more)
    {
        Outcome outcome = Outcome.OfSonant([command, corpus, option, "", .. more]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains($"{option} takes a path", outcome.Error);
    }

    private static string Names(string[] faults, params string[] arguments)
    {
        Outcome outcome = Outcome.OfSonant([.. arguments, "--quiet"]);
        Assert.All(faults, fault => Assert.Matches($"skipped: .*{fault}", outcome.Error));
        Assert.Equal((3, faults.Length), (outcome.ExitCode, outcome.Error.Count('\n')));
        return outcome.Output;
    }

    private string Add(string name, float[] samples, string? text)
    {
        string path = scratch.PathOf($"corpus/speaker0/{name}.wav");
        ToySpeech.Save(path, samples);
        if (text is not null)
        {
            File.WriteAllText(Path.ChangeExtension(path, ".lab"), text);
        }

        return path;
    }
}
