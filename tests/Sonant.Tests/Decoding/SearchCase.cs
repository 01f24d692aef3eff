using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Text;

namespace Sonant.Tests.Decoding;

/// <summary>A recognition problem small enough to enumerate: homophones, shared prefixes, one-phone words and variants.</summary>
internal sealed class SearchCase
{
    public static readonly SearchWeights Weights = new(1.5f, 0.3f, 0.7f);
    public static readonly SearchBeams Unpruned = new(Beam: 1e4f, MaxActive: int.MaxValue, LatticeBeam: 1e4f);

    private static readonly Dictionary<string, PhoneSequence[]> Words = new()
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
        Model = LanguageModel.Estimate(
            [.. Enumerable.Range(0, 6).Select(_ => random.GetItems(words, 3))], order, [.. words, .. padding]);
        PhoneSequence[] unspeakable = [new([.. Enumerable.Repeat(4, 500)], -50)];
        Vocabulary = new SearchVocabulary(
            new NGramGrammar(Model), id => (Model.Vocabulary[id], Words.GetValueOrDefault(Model.Vocabulary[id], unspeakable)));
    }

    public LanguageModel Model { get; }

    public HmmSet Hmms { get; }

    public Matrix Scores { get; }

    public SearchVocabulary Vocabulary { get; }

    /// <summary>A search that has begun.</summary>
    public BeamSearch Begin(SearchBeams limits, int exitLimit = int.MaxValue / 4)
    {
        var search = new BeamSearch(new HmmTable(Hmms), Vocabulary, Weights) { CompactionThreshold = exitLimit };
        search.Begin(new FrameScores(new TableScorer(Scores.ColumnCount)), limits);
        return search;
    }

    /// <summary>A search that has seen all the frames.</summary>
    public BeamSearch Search(SearchBeams limits, int exitLimit = int.MaxValue / 4)
    {
        BeamSearch search = Begin(limits, exitLimit);
        search.Advance(Scores.View);
        return search;
    }

    /// <summary>Every sequence of entries that fits the frames, in every timing.</summary>
    public IEnumerable<(double Score, int[] Entries, int[] States, int[] Ends)> AllPaths() =>
        from entries in Sequences(Scores.RowCount / Hmms.StatesPerPhone)
        let language = LanguageScore(entries)
        from path in Support.AllPaths.Of([.. entries.Select(entry => Vocabulary.Entries[entry].Phones)], Hmms, Scores)
        select (path.Score + language, entries, path.States, path.Ends);

    public string TextOf(IEnumerable<int> entries) =>
        string.Join(
            ' ', entries.Select(entry => Vocabulary.Entries[entry]).Where(entry => entry.Word >= 0).Select(entry => entry.Label));

    private double LanguageScore(IEnumerable<int> entries)
    {
        (double score, int state) = (0, Model.StartState);
        foreach (VocabularyEntry entry in entries.Select(entry => Vocabulary.Entries[entry]))
        {
            score += entry.Word < 0
                ? -Weights.SilencePenalty
                : (Weights.LanguageWeight * (Model.Score(state, entry.Word, out state) + entry.LogProbability))
                    - Weights.InsertionPenalty;
        }

        return score + (Weights.LanguageWeight * Model.Score(state, Model.SentenceEndId, out _));
    }

    private IEnumerable<int[]> Sequences(int mostPhones) => Vocabulary.Entries.Index()
        .Where(entry => entry.Item.Phones.Length <= mostPhones)
        .SelectMany(entry => Sequences(mostPhones - entry.Item.Phones.Length).Select(rest => (int[])[entry.Index, .. rest]))
        .Prepend([]);
}
