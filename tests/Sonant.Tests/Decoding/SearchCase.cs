using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Numerics;
using Sonant.Text;

namespace Sonant.Tests.Decoding;

/// <summary>A recognition problem small enough to enumerate: homophones, shared prefixes, one-phone words and variants.</summary>
internal sealed class SearchCase
{
    public static readonly SearchSettings Unpruned = new(1.5f, 0.3f, 0.7f, Beam: 1e4f, MostActive: int.MaxValue);

    private static readonly Dictionary<string, PhoneString[]> Words = new()
    {
        ["a"] = [new([2])],
        ["ab"] = [new([2, 3]), new([4], -0.5f)],
        ["abb"] = [new([2, 3], -0.1f)],
        ["abc"] = [new([2, 3, 4])],
        ["ba"] = [new([3, 2])],
    };

    /// <summary>A padded vocabulary has so many unspeakably long words that the search follows back-off links.</summary>
    public SearchCase(int seed, int statesPerPhone, bool inContext, int order, bool padded, int frames)
    {
        var random = new Random(seed);
        string[] words = [.. Words.Keys], padding = [.. Enumerable.Range(0, padded ? 300 : 0).Select(i => $"long{i}")];
        Hmms = random.Hmms(3, statesPerPhone, inContext);
        Scores = random.Matrix(frames, Hmms.Tree.StateCount, 4);
        var model = LanguageModel.Estimate(
            [.. Enumerable.Range(0, 6).Select(_ => random.GetItems(words, 3))], order, [.. words, .. padding]);
        Vocabulary = new SearchVocabulary(
            model, word => (word, Words.GetValueOrDefault(word) ?? [new([.. Enumerable.Repeat(4, 500)], -50)]));
    }

    public HmmSet Hmms { get; }

    public Matrix Scores { get; }

    public SearchVocabulary Vocabulary { get; }

    public BeamSearch Search(SearchSettings settings, int historyLimit = 1000) =>
        new(Hmms, new TableScorer(Scores.Columns), Vocabulary, settings) { HistoryLimit = historyLimit };

    /// <summary>Every sequence of entries that fits the frames, with its best timing and that timing's score.</summary>
    public IEnumerable<(double Score, DecodedWord[] Words)> AllHypotheses() =>
        from entries in Sequences(Scores.Rows / Hmms.StatesPerPhone)
        where entries.Length > 0
        let best = AllPaths.Of(
            [.. entries.SelectMany(entry => Vocabulary.Entries[entry].Phones)], Hmms, Scores).MaxBy(path => path.Score)
        select (best.Score + LanguageScore(entries), Timed(entries, best.Ends));

    public double LanguageScore(IEnumerable<int> entries)
    {
        LanguageModel model = Vocabulary.LanguageModel;
        (double score, int state) = (0, model.StartState);
        foreach (SearchEntry entry in entries.Select(entry => Vocabulary.Entries[entry]))
        {
            score += entry.Word < 0
                ? -Unpruned.SilencePenalty
                : (Unpruned.LanguageWeight * (model.Score(state, entry.Word, out state) + entry.LogProbability))
                    - Unpruned.InsertionPenalty;
        }

        return score + (Unpruned.LanguageWeight * model.Score(state, model.SentenceEnd, out _));
    }

    private IEnumerable<int[]> Sequences(int mostPhones) => Vocabulary.Entries.Index()
        .Where(entry => entry.Item.Phones.Length <= mostPhones)
        .SelectMany(entry => Sequences(mostPhones - entry.Item.Phones.Length).Select(rest => (int[])[entry.Index, .. rest]))
        .Prepend([]);

    private DecodedWord[] Timed(int[] entries, int[] stateEnds)
    {
        int states = 0;
        return
        [
            .. entries.Select(entry => new DecodedWord(
                entry,
                states > 0 ? stateEnds[states - 1] : 0,
                stateEnds[(states += Vocabulary.Entries[entry].Phones.Length * Hmms.StatesPerPhone) - 1])),
        ];
    }
}
