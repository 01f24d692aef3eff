using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.IO;
using Sonant.Retrieval;
using static System.FormattableString;

namespace Sonant.Tests.Cli;

public sealed class SearchCommandTests(ToyUnits toy) : IClassFixture<ToyUnits>, IDisposable
{
    private readonly Scratch scratch = new();

    private string Hits => scratch.PathOf("hits.tsv");

    private string Index => scratch.PathOf("index");

    private string First => Path.Combine(toy.Test, "speaker0", "u00.wav");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("units")]
    [InlineData("units", "--dtw", "segmental")]
    [InlineData("units", "--no-speaker-transforms")]
    [InlineData("mixture")]
    [InlineData("", "--mfcc")]
    public void EachQuerysBestHitIsItsWord(string model, params string[] more)
    {
        string mixture = scratch.PathOf("mixture.sonant");
        if (model == "mixture")
        {
            Outcome.OfSonant("discover", toy.Train, "--method", "mixture", "--components", "24", "-o", mixture).Succeeded();
        }

        string[] named = model == "" ? [] : ["--model", model == "units" ? toy.Model : mixture];
        Search([toy.Test, "--queries", toy.Queries, .. more, .. named]);

        Annotation[] words =
            [.. toy.Truth.Select(each =>
                new Annotation(each.Key, 0, [new Tier("words", [new Interval(0, 0, string.Join(' ', each.Value.Words))])]))];
        Assert.InRange(Scoring.Search(words, HitFile.Load(Hits)).PrecisionAtN, 85, 100);
        Assert.All(HitFile.Load(Hits).DistinctBy(hit => hit.Query), hit => Assert.Equal(hit.Query, SaidAt(hit)));
    }

    [Theory]
    [InlineData("speaker0")]
    [InlineData("speaker1")]
    public void AStretchOfARecordingFindsItsWordWhetherOrNotThatRecordingIsSearched(string searched)
    {
        (string word, Interval[] phones) = (toy.Truth["u00"].Words[0], toy.Truth["u00"].Phones);
        string query = Invariant($"mine={First}:{phones[0].Start:0.00}-{phones[word.Length - 1].End:0.00}");

        Search(Path.Combine(toy.Test, searched), "--model", toy.Model, "--query", query, "--top", "2");

        Assert.Equal([("mine", word), ("mine", word)], HitFile.Load(Hits).Select(hit => (hit.Query, SaidAt(hit))));
        Assert.Equal(searched == "speaker0", HitFile.Load(Hits)[0] is { Utterance: "u00", Score: > -0.01 });
    }

    [Fact]
    public void AnIndexIsReusedUntilTheAudioOrTheModelChanges()
    {
        ToySpeech.WriteCorpus(scratch, "corpus", 6, seed: 4);
        string corpus = scratch.PathOf("corpus"), changed = scratch.PathOf("corpus/speaker1/u01.wav");
        string Indexed(params string[] more)
        {
            Search([corpus, "--queries", toy.Queries, .. more]);
            string afresh = File.ReadAllText(Hits), notes = Search([corpus, "--queries", toy.Queries, "--index", Index, .. more]);
            Assert.Equal(afresh, File.ReadAllText(Hits));
            return notes;
        }

        Assert.Contains("Indexed 6 of 6", Indexed("--model", toy.Model));
        Assert.DoesNotContain("Indexed", Indexed("--model", toy.Model));

        // Neither the size nor the date gives the change away.
        (byte[] bytes, DateTime date) = (File.ReadAllBytes(changed), File.GetLastWriteTimeUtc(changed));
        bytes.AsSpan(10_000, 4000).Clear();
        File.WriteAllBytes(changed, bytes);
        File.SetLastWriteTimeUtc(changed, date);
        Assert.Contains("Indexed 3 of 6", Indexed("--model", toy.Model));

        File.Delete(changed);
        Assert.Contains("Indexed 2 of 5", Indexed("--model", toy.Model));
        string adaptedHits = File.ReadAllText(Hits);
        Assert.Contains("Indexed 5 of 5", Indexed("--model", toy.Model, "--no-speaker-transforms"));
        Assert.NotEqual(adaptedHits, File.ReadAllText(Hits));
        Assert.Contains("Indexed 5 of 5", Indexed());
        File.WriteAllBytes(Index, File.ReadAllBytes(Index)[..^10]);
        Assert.Contains("cut short", Indexed());
    }

    [Fact]
    public void AStoredIndexOpensWhole()
    {
        string stored = Path.Combine(Needs.Repository, "tests", "Sonant.Tests", "Models", "Fixtures", "version-1.index");
        List<Problem> warnings = [];

        IndexFile.Save(Index, IndexFile.LoadIfValid(stored, warnings)!);

        Assert.Empty(warnings);
        Assert.Equal(File.ReadAllBytes(stored), File.ReadAllBytes(Index));
    }

    [Fact]
    public void NoOtherFileIsTakenForAnIndexOrReplacedByHits()
    {
        string notes = scratch.Write("notes.txt", "mine"), copy = scratch.Write("corpus/a.wav", File.ReadAllBytes(First));

        Assert.Contains("not an index", Outcome.OfSonant("search", First, "--queries", toy.Queries, "--index", notes).Error);
        Assert.Equal(2, Outcome.OfSonant("search", scratch.PathOf("corpus"), "--queries", toy.Queries, "-o", copy).ExitCode);
        Assert.Equal("mine", File.ReadAllText(notes));
        Assert.Equal(File.ReadAllBytes(First), File.ReadAllBytes(copy));
    }

    [Theory]
    [InlineData("FIRST", 0, "too long to fit in any recording")]
    [InlineData("FIRST:0.3-0.31", 1, "lasts 0.01 s")]
    [InlineData("FIRST:50-51", 1, "the recording lasts")]
    [InlineData("FIRST:0.5-0.2", 1, "not a stretch of time")]
    [InlineData("SILENT", 1, "silent")]
    [InlineData("missing.wav:1-2", 1, "no such recording")]
    public void AQueryThatCannotMatchIsExplained(string query, int exitCode, string message)
    {
        ToySpeech.Save(scratch.PathOf("short.wav"), ToySpeech.Say(["ab"], new Random(1)).Samples[4000..8000]);
        ToySpeech.Save(scratch.PathOf("silent.wav"), new float[8000]);

        Outcome outcome = Outcome.OfSonant(
            "search", scratch.PathOf("short.wav"), "--query",
            query.Replace("FIRST", First).Replace("SILENT", scratch.PathOf("silent.wav")));

        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    // The phones whose middles are within the hit.
    private string SaidAt(SearchHit hit) => string.Concat(toy.Truth[hit.Utterance].Phones
        .Where(phone => (phone.Start + phone.End) / 2 is var middle && middle > hit.Start && middle < hit.End)
        .Select(phone => phone.Label.ToLowerInvariant()));

    private string Search(params string[] arguments) => Outcome.OfSonant(["search", .. arguments, "-o", Hits]).Succeeded().Error;
}
