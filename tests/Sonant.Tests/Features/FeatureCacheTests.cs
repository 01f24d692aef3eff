using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Tests.Features;

public sealed class FeatureCacheTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();

    private string Folder => scratch.PathOf("cache");

    private string[] Entries => Directory.GetFiles(Folder, "*.sonant-features", SearchOption.AllDirectories);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Recipe.Sat)]
    [InlineData(Recipe.MarginFrame)]
    public void TheModelDoesNotDependOnWhereTheFeaturesAre(Recipe recipe)
    {
        var options =
            new TrainingOptions { Recipe = recipe, Lexicon = Lexicon.Load(toy.Lexicon), Gaussians = 50, TiedStates = 30 };
        byte[] Train(Trainer trainer)
        {
            trainer.Train(Corpus.Load(toy.Train)).Model.Save(scratch.PathOf("model"));
            return File.ReadAllBytes(scratch.PathOf("model"));
        }

        byte[] expected = Train(new Trainer(options));

        Assert.Equal(expected, Train(new Trainer(options) { MemoryBytes = 50_000 }));
        Assert.Equal(expected, Train(new Trainer(options with { FeatureCache = Folder })));
        Assert.Equal(40, Entries.Length);
        Assert.Equal(expected, Train(new Trainer(options with { FeatureCache = Folder })));
    }

    [Fact]
    public void NorDoTheUnitsOfShortAndLongRecordings()
    {
        IReadOnlyList<Utterance> brief = Corpus.Load(toy.Train).Utterances;
        var joined = new Waveform(brief.SelectMany(each => each.Recording.Read().Samples.ToArray()).ToArray(), ToySpeech.Rate);
        var corpus = new Corpus([.. brief.Take(5), new Utterance("long", "long", Recording.FromWaveform(joined, "long"))]);
        byte[] Discover(long bytesInMemory)
        {
            new Discoverer(
                new() { Sweeps = 3 })
            { MemoryBytes = bytesInMemory }.Discover(corpus).Model.Save(scratch.PathOf("model"));
            return File.ReadAllBytes(scratch.PathOf("model"));
        }

        Assert.InRange(joined.Duration, 30, 300);
        Assert.Equal(Discover(long.MaxValue), Discover(0));
    }

    [Fact]
    public void EntriesGoByTheAudiosContentAndADamagedOneIsMadeAgain()
    {
        using var cache = new FeatureCache(Folder);
        ToySpeech.WriteCorpus(scratch, "one", 3, seed: 1);
        float[] first = Read("one", cache)[0].Frames.Values.ToArray();
        Directory.Move(scratch.PathOf("one"), scratch.PathOf("moved"));
        Array.ForEach(Entries, entry => File.SetLastWriteTimeUtc(entry, DateTime.UtcNow.AddHours(-1)));

        StaticFeatures[] moved = Read("moved", cache);
        Assert.All(Entries, entry => Assert.True(File.GetLastWriteTimeUtc(entry) < DateTime.UtcNow.AddMinutes(-30)));
        File.WriteAllBytes(moved[0].CacheEntry!.Path, File.ReadAllBytes(moved[0].CacheEntry!.Path)[..500]);
        Assert.Contains("makes it again", Assert.Throws<InputException>(() => moved[0].Frames).Message);
        Assert.Equal(first, Read("moved", cache)[0].Frames.Values.ToArray());
        Assert.Equal(3, Entries.Length);

        ToySpeech.WriteCorpus(scratch, "moved", 1, seed: 2);
        Assert.NotEqual(first, Read("moved", cache)[0].Frames.Values.ToArray());
        Read("moved", cache, rate: 8000);
        Assert.Equal(7, Entries.Length);
    }

    [Fact]
    public void OnlyEntriesThatWentUnusedForAMonthAreDeleted()
    {
        using var cache = new FeatureCache(Folder);
        ToySpeech.WriteCorpus(scratch, "old", 2, seed: 1);
        ToySpeech.WriteCorpus(scratch, "used", 1, seed: 2);
        Read("old", cache);
        string used = Read("used", cache)[0].CacheEntry!.Path, notes = scratch.Write("cache/00/notes.txt", "mine");
        Array.ForEach([.. Entries, notes], file => File.SetLastWriteTimeUtc(file, DateTime.UtcNow.AddDays(-31)));

        Read("used", cache);
        cache.RemoveUnused();

        Assert.Equal([used], Entries);
        Assert.True(File.Exists(notes));
    }

    [Fact]
    public void ATemporaryFolderGoesWithItsRunOrWithTheNext()
    {
        ToySpeech.WriteCorpus(scratch, "corpus", 2, seed: 1);
        new WorkFolder(Path.Combine(Folder, "sonant-features-killed")).Dispose();
        using var living = new WorkFolder(Path.Combine(Folder, "sonant-features-living"));
        scratch.Write("cache/sonant-features-mine/notes.txt", "mine");

        using (var cache = new FeatureCache(0, Folder))
        {
            Read("corpus", cache);
            Assert.Equal(2, Entries.Length);
        }

        Assert.Equal(["sonant-features-living", "sonant-features-mine"], Directory.GetDirectories(Folder).Select(Path.GetFileName)
            .Order());
    }

    [Fact]
    public void ACacheThatCannotBeWrittenStopsTrainingInsteadOfShrinkingTheCorpus()
    {
        Outcome outcome =
            Outcome.OfSonant(toy.TrainingArguments(scratch.PathOf("model"), "--cache", scratch.Write("file", "mine")));

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches(@"^error: .*cannot be written.*--cache\.\n$", outcome.Error);
        Assert.False(File.Exists(scratch.PathOf("model")));
    }

    private StaticFeatures[] Read(string corpus, FeatureCache cache, int rate = 16000) => CorpusFeatures.Extract(
        Corpus.Load(scratch.PathOf(corpus)).Utterances, new FrontEndSettings { SampleRate = rate }, new Workers(1), [], cache);
}
