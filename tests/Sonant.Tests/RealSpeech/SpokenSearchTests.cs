using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Tests.RealSpeech;

/// <summary>Search by spoken examples from LibriSpeech's training speakers, in 15 minutes of six other speakers.</summary>
public sealed class SpokenSearchTests
{
    [Fact]
    public void PosteriorsBeatCepstraAndCepstraBeatChance()
    {
        var corpus = new Corpus(Corpus.Load(Needs.Data("libri/dev")).Utterances.Where((_, index) => index % 5 == 0));
        SpokenQuery[] queries =
            [.. SpokenQuery.LoadFolder(Needs.Data("libri/queries")).Where(query => Relevant(corpus, query).Count > 0)];

        double chance = queries.Average(query => 100.0 * Relevant(corpus, query).Count / corpus.Utterances.Count);
        double cepstra = MeanPrecisionAtN(corpus, queries, new SearchOptions { Cepstra = true });
        double posteriors = MeanPrecisionAtN(corpus, queries, new SearchOptions { Model = SpeechModel.English });

        Assert.InRange(queries.Length, 20, 27);
        Figures.AssertAtLeast("P@N with cepstra", cepstra, 5 * chance);
        Figures.AssertAtLeast("P@N with posteriors", posteriors, cepstra + 15);
    }

    /// <summary>The ids of the utterances in which the query's word is said.</summary>
    private static HashSet<string> Relevant(Corpus corpus, SpokenQuery query) =>
    [
        .. corpus.Utterances
            .Where(utterance => utterance.Text!.Split(' ').Contains(query.Name, StringComparer.OrdinalIgnoreCase))
            .Select(utterance => utterance.Id),
    ];

    /// <summary>For a word in N utterances, P@N is the percentage of the N best-scoring utterances that hold it.</summary>
    private static double MeanPrecisionAtN(Corpus corpus, SpokenQuery[] queries, SearchOptions options)
    {
        IReadOnlyList<SearchHit> hits = SpeechIndex.Build(corpus, options).Search(queries).Hits;
        return queries.Average(query =>
        {
            HashSet<string> relevant = Relevant(corpus, query);
            IEnumerable<string> ranking = hits
                .Where(hit => hit.Query == query.Name)
                .OrderByDescending(hit => hit.Score)
                .Select(hit => hit.Utterance)
                .Distinct();
            return 100.0 * ranking.Take(relevant.Count).Count(relevant.Contains) / relevant.Count;
        });
    }
}
