using Sonant.Execution;
using Sonant.Text;

namespace Sonant.Tests.Text;

public sealed class SpellingTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("toy.g2p");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void LettersGetThePhonesThatTheyWerePlantedWith()
    {
        string[] words = [.. Words(300, seed: 1).Where(word => !word.Contains('h') && !word.Contains('c'))];
        var alignment = new GraphoneAligner(
            [.. words.Select(word => (word.Select(letter => $"{letter}").ToArray(), Said(word).Split(' ')))]);

        IEnumerable<Graphone> used =
            alignment.Align(new Workers(2)).SelectMany(path => path).Distinct().Select(number => alignment[number]);

        Assert.Equal(["a:A", "e:", "e:E", "o:O", "s:S", "t:T", "x:K S"], used.Select(
            each => $"{each.Letter}:{string.Join(' ', each.Phones)}").Order(StringComparer.Ordinal));
    }

    [Fact]
    public void PlantedRulesAreLearnedAndAppliedToNewWords()
    {
        string[] seen = Words(1500, seed: 2), unseen = [.. Words(300, seed: 3).Except(seen)];
        Outcome.OfSonant("g2p", LexiconOf("seen.dict", seen), "-o", Model).Succeeded();

        SpellingScore score = SpellingModel.Load(Model).Measure(Lexicon.Load(LexiconOf("unseen.dict", unseen)));

        Assert.InRange(score.Words, 100, 300);
        Assert.InRange(score.WordErrorRate, 0, 2);
    }

    [Fact]
    public void TheCommandWritesALexiconOfTheUnknownWordsOfAText()
    {
        Outcome.OfSonant("g2p", LexiconOf("seen.dict", Words(1500, seed: 2)), "-o", Model).Succeeded();
        string text = scratch.Write("text.txt", "Tâxe, 42 SHOCE!\nsat zoo taxe."), output = scratch.PathOf("new.dict");

        Outcome outcome = Outcome.OfSonant("g2p", text, "--model", Model, "--lexicon", LexiconOf("known.dict", ["sat"]));
        Outcome.OfSonant("g2p", text, "--model", Model, "--variants", "3", "-o", output);

        Assert.Equal((3, "shoce\tSH O S\ntaxe\tT A K S\ntâxe\tT A K S\n"), (outcome.ExitCode, outcome.Output));
        Assert.Contains("2 words (42 zoo)", outcome.Error);
        Assert.Equal("T A K S", Lexicon.Load(output).Find("taxe")[0].ToString());
        Assert.InRange(Lexicon.Load(output).Find("taxe").Sum(each => each.Probability), 0.9, 1.001);
    }

    [Fact]
    public void ErrorsAreCountedAgainstTheNearestPronunciation()
    {
        Outcome.OfSonant("g2p", LexiconOf("seen.dict", Words(1500, seed: 2)), "-o", Model).Succeeded();
        string right = scratch.Write("right.dict", "sat S A T\ntot T A\ntot T O T\ntaxo T O K S O T\nzoo O\n");

        string report = Outcome.OfSonant("g2p", right, "--model", Model, "--test").Succeeded().Output;

        // Two edits in "taxo" and one in "zoo", of thirteen phones.
        Assert.Equal("words        4\nword error   50.00%\nphone error  23.08%\n", report);
    }

    [Fact]
    public void ALexiconIsNeitherReplacedByAModelNorTakenForOne()
    {
        string lexicon = LexiconOf("a.dict", ["sat"]), other = LexiconOf("b.dict", ["tot"]);

        Assert.Contains("not a spelling model, so it is kept", Outcome.OfSonant("g2p", lexicon, "-o", other).Error);
        Assert.Contains("not a Sonant spelling model", Outcome.OfSonant("g2p", lexicon, "--model", other).Error);
        Assert.Contains(
            "spelled with letters", Outcome.OfSonant("g2p", scratch.Write("n.dict", "1 W AH N\n"), "-o", Model).Error);
    }

    [Fact]
    public void AStoredModelOpensWholeAndWorks()
    {
        string stored = Path.Combine(Needs.Repository, "tests", "Sonant.Tests", "Models", "Fixtures", "version-1.g2p");
        SpellingModel.Load(stored).Save(Model);
        Assert.Equal(File.ReadAllBytes(stored), File.ReadAllBytes(Model));
        Assert.Equal("SH O S", SpellingModel.Load(stored).Pronounce("shoce")[0].ToString());
    }

    [Fact]
    public void UnseenWordsOfCmudictAreMostlyRight()
    {
        Lexicon all = Lexicon.Load(Needs.Data("english/cmudict.dict"));
        Lexicon Part(Func<int, bool> takes) =>
            new(all.Words.Where((_, i) => takes(i))
                .SelectMany(word => all.Find(word).Select(each => KeyValuePair.Create(word, each))));

        Assert.InRange(SpellingModel.Train(Part(i => i % 10 != 0)).Measure(Part(i => i % 50 == 0)).WordErrorRate, 10, 29);
    }

    private static string[] Words(int count, int seed)
    {
        var random = new Random(seed);
        string Syllable() => random.GetItems(["s", "t", "sh", "c", "x"], 1)[0] + random.GetItems(["a", "o", "e"], 1)[0];
        return [.. Enumerable.Range(0, count)
            .Select(_ => string.Concat(Enumerable.Range(0, random.Next(2, 5)).Select(_ => Syllable()))).Distinct()];
    }

    // Two letters for a phone, two phones for a letter, a letter that depends on the next, and a silent one.
    private static string Said(string word) => string.Join(
        ' ', word.Replace("sh", "#").Replace("ce", "se").Replace('c', 'k').Replace("x", "ks").TrimEnd('e').ToUpperInvariant()
            .ToArray())
        .Replace("#", "SH");

    private string LexiconOf(string name, string[] words) =>
        scratch.Write(name, string.Concat(words.Select(word => $"{word} {Said(word)}\n")));
}
