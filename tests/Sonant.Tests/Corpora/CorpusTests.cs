using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Tests.Corpora;

public sealed class CorpusTests : CorpusFixture
{
    [Fact]
    public void OnlyClashingIdsGetAFolder()
    {
        Touch("anna/x.wav", "anna/y.wav", "ben/x.wav", "cleo/day/z.wav", "dan/day/z.wav", "dan/ben_x.wav");
        Corpus corpus = Load();
        Assert.Equal(["anna_x", "ben_x", "ben_x_2", "cleo_day_z", "dan_day_z", "y"], Ids(corpus));
        Assert.Equal(["anna/x", "dan/ben_x", "ben/x", "cleo/day/z", "dan/day/z", "anna/y"], Paths(corpus));
    }

    [Fact]
    public void CorporaAreKeptApart()
    {
        Touch("one/s1/x.wav", "one/s2/y.wav", "two/s1/x.wav", "three/z.wav");
        Files.Write("three/wav.scp", "z z.wav");
        Files.Write("three/utt2spk", "z s2");

        Corpus corpus = LoadAll("one", "two/", "three");

        Assert.Equal(["one_s1_x", "two_s1_x", "y", "z"], Ids(corpus));
        Assert.Equal(["one_s1", "two_s1", "one_s2", "three_s2"], Speakers(corpus));
        Assert.Equal(["one/s1/x", "two/s1/x", "one/s2/y", "three/z"], Paths(corpus));
        Assert.Equal("audio files, Kaldi", corpus.Layout);
    }

    [Fact]
    public void AnyTreeGivesEachFileItsOwnNames()
    {
        var random = new Random(1);
        string[] names = ["a", "A", "b", "a_b", "a_2", "train"];
        for (int trial = 0; trial < 30; trial++)
        {
            string[] roots = [$"{trial}/a", $"{trial}/b/a"];
            for (int i = 0; i < 16; i++)
            {
                Touch($"{roots[i % 2]}/{string.Join('/', random.GetItems(names, 1 + (i % 3)))}.wav");
            }

            string[] files = Directory.GetFiles(Files.PathOf($"{trial}"), "*", SearchOption.AllDirectories);

            Corpus corpus = LoadAll(roots);

            Assert.Equal(files.Order(), corpus.Utterances.Select(u => Path.GetFullPath(u.Recording.Name)).Order());
            Assert.Equal(Ids(corpus).Distinct().Order(StringComparer.Ordinal), Ids(corpus));
            Assert.Distinct(Paths(corpus), StringComparer.OrdinalIgnoreCase);
            string first = Path.Combine(Files.Root, roots[0]);
            var speakers = corpus.Utterances.ToLookup(
                u => u.Recording.Name.StartsWith(first, StringComparison.Ordinal), u => u.Speaker);
            Assert.Equal(2, speakers.Count);
            Assert.Empty(speakers[true].Intersect(speakers[false]));
        }
    }

    [Fact]
    public void ATurnDoesNotTakeThePlaceOfAFile()
    {
        Touch("talk.wav", "talk/Anna/0001.wav");
        Files.Write("talk.TextGrid", """ "ooTextFile" "TextGrid" 0 2 <exists> 1 "IntervalTier" "Anna" 0 2 1 0 2 "hello" """);

        Corpus corpus = Load();

        Assert.Equal(["0001", "talk/Anna/0001"], Ids(corpus));
        Assert.Equal(["talk/Anna/0001", "talk/Anna/0001_2"], Paths(corpus));
    }

    [Fact]
    public void ALinkToItselfDoesNotStopACorpusFromBeingDivided()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Creating links needs a privilege on Windows.");
        Touch("a.wav");
        File.CreateSymbolicLink(Files.PathOf("loop.wav"), "loop.wav");

        Corpus batch = Assert.Single(Load().SplitIntoBatches());

        Assert.Equal(["a", "loop"], Ids(batch));
        Assert.Throws<InputException>(() => batch.Utterances[1].Recording.Read());
    }

    [Fact]
    public void AFileNamedTwiceIsTakenOnce()
    {
        Touch("anna/a.wav", "anna/b.wav");
        Corpus corpus = LoadAll("anna", "anna/../anna/a.wav");
        Assert.Equal(["a", "b"], Ids(corpus));
        AssertProblem(Assert.Single(corpus.Problems), "a.wav", null, "named twice", warning: true);
    }

    [Fact]
    public void ATranscriptIsNotTakenForAudio()
    {
        Touch("a.wav", "a.lab", "story.txt");
        Corpus corpus = LoadAll("a.lab", "a.wav", "story.txt");
        Assert.Equal(["a"], Ids(corpus));
        AssertProblem(Assert.Single(corpus.Problems), "story.txt", null, "this is a transcript");
    }

    [Fact]
    public void ABadInputIsFatalOnlyIfNothingElseLoads()
    {
        Touch("good/a.wav", "bare/a.lab");

        AssertProblem(Refusal("absent"), "absent", null, "no such file or folder");
        AssertProblem(Refusal("bare"), "bare", null, "no audio");
        AssertProblem(Assert.Throws<InputException>(() => LoadAll("absent", "bare")).Problem, "absent", null, "first of 2");
        Assert.Throws<InputException>(() => Corpus.Load(""));
        Assert.Throws<InputException>(() => Corpus.Load([]));
        Assert.Collection(
            LoadAll("absent", "good", "bare").Problems.Where(problem => !problem.IsWarning),
            problem => AssertProblem(problem, "absent", null, "no such"),
            problem => AssertProblem(problem, "bare", null, "no audio"));
    }

    [Fact]
    public void TheConstructorSortsAndRefusesDuplicates()
    {
        var b = new Utterance("b", "anna", Recording.FromFile("b.wav"));
        Assert.Equal(["C", "a", "b"], Ids(new Corpus([b, b with { Id = "a" }, b with { Id = "C" }])));
        Assert.Throws<ArgumentException>(() => new Corpus([b, b with { RelativePath = "other" }]));
        Assert.Throws<ArgumentException>(() => new Corpus([b, b with { Id = "a", RelativePath = "b" }]));
    }

    [Fact]
    public void RefusesImpossibleOptions()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Load(options: new() { TimitPhoneSet = 40 }));
        Assert.Throws<ArgumentOutOfRangeException>(() => Load(options: new() { Channel = -1 }));
    }

    [Theory]
    [InlineData("libri/dev", "libri/dev.words.txt", "LibriSpeech", 6)]
    [InlineData("an4/test", "an4/test.words.txt", "audio files", 10)]
    public void RealCorporaMatchTheirReferenceTranscripts(string folder, string reference, string layout, int speakers)
    {
        Corpus corpus = Corpus.Load(Needs.Data(folder));
        Assert.Equal(
            File.ReadLines(Needs.Data(reference)).Order(StringComparer.Ordinal),
            corpus.Utterances.Select(u => $"{u.Id} {u.Text}"),
            StringComparer.OrdinalIgnoreCase);
        Assert.Equal((layout, speakers), (corpus.Layout, Speakers(corpus).Distinct().Count()));
        Assert.Empty(corpus.Problems);
    }

    private Corpus LoadAll(params string[] paths) => Corpus.Load(paths.Select(path => Path.Combine(Files.Root, path)));
}
