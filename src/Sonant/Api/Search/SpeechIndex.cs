using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Retrieval;
using static System.FormattableString;

namespace Sonant;

/// <summary>
/// A corpus that is prepared for search by spoken example, which needs no transcript and no lexicon. An index is immutable, and
/// safe to share between threads.
/// </summary>
public sealed class SpeechIndex
{
    private readonly SearchOptions options;
    private readonly SearchFrameEncoder encoder;
    private readonly (Utterance Utterance, IndexedUtterance Entry)[] indexed;

    private SpeechIndex(
        SearchOptions options, SearchFrameEncoder encoder, (Utterance, IndexedUtterance)[] indexed, List<Problem> problems)
    {
        this.options = options;
        this.encoder = encoder;
        this.indexed = indexed;
        Problems = problems;
    }

    /// <summary>The number of utterances in the index.</summary>
    public int Count => indexed.Length;

    /// <summary>The number of utterances that were reused from the file at <see cref="SearchOptions.IndexPath"/>.</summary>
    public int Reused { get; private init; }

    /// <inheritdoc cref="CorpusResult.Problems"/>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>Indexes every usable utterance of a corpus, and lists the others in <see cref="Problems"/>.</summary>
    /// <param name="corpus">The recordings to search. Their transcripts are not used.</param>
    /// <param name="options">The settings of the index and of its searches, or null for the defaults.</param>
    /// <param name="progress">Receives reports of how far the indexing has got.</param>
    /// <param name="cancellation">Stops the indexing.</param>
    /// <exception cref="InputException">
    /// The file at <see cref="SearchOptions.IndexPath"/> is not an index, would be too large, or cannot be written.
    /// </exception>
    /// <exception cref="ArgumentException">An option is out of range, or conflicts with another.</exception>
    public static SpeechIndex Build(
        Corpus corpus,
        SearchOptions? options = null,
        IProgress<ProgressReport>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        options ??= new SearchOptions();
        ArgumentChecks.InRange(options.MostHits, 1, int.MaxValue);
        if (options is { Cepstra: true, Model: not null })
        {
            throw new ArgumentException("Cepstra are compared without a model.", nameof(options));
        }

        SpeechModel? model = options.Cepstra ? null : options.Model ?? SpeechModel.English;
        var encoder = new SearchFrameEncoder(model, options.SpeakerTransforms);
        var builder = new IndexBuilder(encoder, corpus, new Workers(options.Threads, progress, cancellation));
        Dictionary<string, IndexedUtterance> entriesById = builder.Build(options.IndexPath, options.ToleratesFullDisk);
        IEnumerable<Utterance> usable = corpus.Utterances.Where(utterance => entriesById.ContainsKey(utterance.Id));
        (Utterance, IndexedUtterance)[] indexed = [.. usable.Select(utterance => (utterance, entriesById[utterance.Id]))];
        return new SpeechIndex(options, encoder, indexed, builder.Problems) { Reused = builder.ReusedCount };
    }

    /// <summary>
    /// Finds and ranks the places that sound like each query. The scores of a query's examples are combined into one ranking.
    /// </summary>
    /// <param name="queries">The queries. Examples that cannot be used are listed in the result's problems.</param>
    /// <param name="progress">Receives reports of how far the search has got.</param>
    /// <param name="cancellation">Stops the search.</param>
    public SearchResult Search(
        IReadOnlyList<SpokenQuery> queries, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        List<SearchHit> hits = [];
        List<Problem> problems = [];
        int searchedCount = 0;

        // Encoding an example reports no progress, because its stages would interrupt the stage of the search.
        var encodingWorkers = new Workers(options.Threads, progress: null, cancellation);
        var templateBuilder = new QueryTemplateBuilder(encoder, indexed, problems, encodingWorkers);
        var workers = new Workers(options.Threads, progress, cancellation);
        workers.Progress.BeginStage("Searching", queries.Count);
        foreach (SpokenQuery query in queries)
        {
            QueryTemplate[] templates = templateBuilder.Build(query);
            if (templates.Length > 0)
            {
                searchedCount++;
                hits.AddRange(FindHits(query.Name, templates, workers, problems));
            }

            workers.Progress.Advance(1);
        }

        return new SearchResult(hits, problems, searchedCount);
    }

    /// <summary>Returns the <see cref="Problem.Source"/> of a problem with the query of this name.</summary>
    internal static string SourceOf(string query) => $"the query '{query}'";

    private IEnumerable<SearchHit> FindHits(string queryName, QueryTemplate[] templates, Workers workers, List<Problem> problems)
    {
        List<QueryMatch> matches = MatchRanking.FindBestMatches(
            [.. indexed.Select(utterance => utterance.Entry.Frames)],
            () => new QueryMatcher(templates, encoder.GivesPosteriors, options.Warping == WarpingMethod.Segmental),
            options.MostHits,
            workers);
        if (matches.Count == 0)
        {
            double shortestSeconds = FrontEndSettings.SecondsAt(templates.Min(template => template.FrameCount));
            string cause = Invariant($"at {shortestSeconds:0.00} s it is too long to fit in any recording");
            problems.Add(Problem.Warning(SourceOf(queryName), cause, "cut it to the word, or search longer recordings"));
        }

        return matches.Select(match => ToHit(queryName, match));
    }

    private SearchHit ToHit(string queryName, QueryMatch match)
    {
        IndexedUtterance utterance = indexed[match.UtteranceIndex].Entry;
        double startSeconds = FrontEndSettings.SecondsAt(match.Start);
        double endSeconds = Math.Min(FrontEndSettings.SecondsAt(match.End), utterance.DurationSeconds);
        return new SearchHit(queryName, utterance.Id, -match.Cost, startSeconds, endSeconds);
    }
}
