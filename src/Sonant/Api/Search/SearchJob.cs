using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;

namespace Sonant;

/// <summary>The outcome of indexing and searching a corpus, or one shard of it.</summary>
/// <param name="Hits">The hits of each query in turn, the best first.</param>
/// <param name="Problems">The utterances, examples and queries that were left out, and warnings.</param>
/// <param name="IndexedCount">The number of utterances in the index.</param>
/// <param name="ReusedCount">How many of those utterances the index's file already held.</param>
/// <param name="SearchedCount">The number of queries that had a usable example.</param>
internal sealed record SearchJobResult(
    IReadOnlyList<SearchHit> Hits, IReadOnlyList<Problem> Problems, int IndexedCount, int ReusedCount, int SearchedCount);

/// <summary>Indexes a corpus and searches it for spoken queries, either whole or in shards whose results are merged.</summary>
internal sealed class SearchJob(Corpus corpus, IReadOnlyList<SpokenQuery> queries, SearchOptions options)
{
    /// <summary>The spoken examples of all the queries.</summary>
    public IEnumerable<Utterance> Examples => queries.SelectMany(query => query.Examples);

    /// <summary>Indexes and searches one shard. Each of several shards has its own index file.</summary>
    public SearchJobResult Run(CorpusShard shard, IProgress<ProgressReport>? progress, CancellationToken cancellation)
    {
        SearchOptions shardOptions = options;
        if (!shard.IsWhole && options.IndexPath is not null)
        {
            shardOptions = options with { IndexPath = $"{options.IndexPath}.{shard.Index + 1}-of-{shard.Count}" };
        }

        var index = SpeechIndex.Build(UtterancesToIndex(shard), shardOptions, progress, cancellation);
        if (index.Count == 0)
        {
            return new SearchJobResult([], index.Problems, index.Count, index.Reused, SearchedCount: 0);
        }

        SearchResult found = index.Search(queries, progress, cancellation);
        return new SearchJobResult(found.Hits, [.. index.Problems, .. found.Problems], index.Count, index.Reused, found.Searched);
    }

    /// <summary>Combines the results of all the shards, keeping the best hits of each query.</summary>
    public SearchJobResult Merge(IReadOnlyList<SearchJobResult> shards)
    {
        ILookup<string, SearchHit> hitsByQuery = shards.SelectMany(shard => shard.Hits).Distinct().ToLookup(hit => hit.Query);
        IEnumerable<SearchHit> BestHits(SpokenQuery query) => hitsByQuery[query.Name]
            .OrderByDescending(hit => hit.Score)
            .ThenBy(hit => hit.Utterance, StringComparer.Ordinal)
            .Take(options.MostHits);

        // A query that fits in no recording of one shard may fit in another's, and the first shard's warning is then wrong.
        HashSet<string> queriesWithHits = [.. hitsByQuery.Select(hits => SpeechIndex.SourceOf(hits.Key))];
        IEnumerable<Problem> problems = shards.SelectMany(shard => shard.Problems)
            .Where(problem => !(problem.IsWarning && queriesWithHits.Contains(problem.Source)))
            .Distinct();

        return new SearchJobResult(
            [.. queries.SelectMany(BestHits)],
            [.. problems],
            IndexedCount: shards.Sum(shard => shard.IndexedCount),
            ReusedCount: shards.Sum(shard => shard.ReusedCount),
            SearchedCount: shards.Max(shard => shard.SearchedCount));
    }

    private static string FullPathOf(Utterance utterance) => Path.GetFullPath(utterance.Recording.Name);

    // An example that is cut from one of the corpus's recordings is adapted with its speaker, so every shard needs that speaker.
    private Corpus UtterancesToIndex(CorpusShard shard)
    {
        Corpus shardCorpus = shard.Of(corpus);
        HashSet<string> exampleFiles = [.. Examples.Where(example => example.IsSegment).Select(FullPathOf)];
        if (shard.IsWhole || exampleFiles.Count == 0)
        {
            return shardCorpus;
        }

        HashSet<string> speakers =
        [
            .. corpus.Utterances
                .Where(utterance => exampleFiles.Contains(FullPathOf(utterance)))
                .Select(utterance => utterance.Speaker),
        ];
        IEnumerable<Utterance> ofThoseSpeakers = corpus.Utterances.Where(utterance => speakers.Contains(utterance.Speaker));
        return new Corpus(shardCorpus.Utterances.UnionBy(ofThoseSpeakers, utterance => utterance.Id));
    }
}
