using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Retrieval;
using static System.FormattableString;

namespace Sonant;

/// <summary>Recordings made ready to be searched by spoken example. Immutable, and safe to share between threads.</summary>
public sealed class SpeechIndex
{
    private readonly SearchOptions options;
    private readonly SearchFrameEncoder coder;
    private readonly (Utterance Utterance, IndexedUtterance Entry)[] speech;

    private SpeechIndex(SearchOptions options, SearchFrameEncoder coder, (Utterance, IndexedUtterance)[] speech, List<Problem> problems) =>
        (this.options, this.coder, this.speech, Problems) = (options, coder, speech, problems);

    /// <summary>The number of utterances in it.</summary>
    public int Count => speech.Length;

    /// <summary>How many of them were taken from <see cref="SearchOptions.IndexPath"/> as they were.</summary>
    public int Reused { get; private init; }

    /// <summary>The utterances that were left out, and warnings, including the corpus's own.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>Indexes every usable utterance, and names the others in <see cref="Problems"/>.</summary>
    /// <exception cref="InputException">The index's file is of another kind, too large, or cannot be written.</exception>
    /// <exception cref="ArgumentException">An option is out of range, or does not go with another.</exception>
    public static SpeechIndex Build(
        Corpus corpus, SearchOptions? options = null, IProgress<ProgressReport>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        ArgumentChecks.InRange((options ??= new SearchOptions()).MostHits, 1, int.MaxValue);
        var coder = new SearchFrameEncoder(
            !options.Cepstra ? options.Model ?? SpeechModel.English
            : options.Model is null ? null
            : throw new ArgumentException("Cepstra are compared without a model.", nameof(options)));
        var building = new IndexBuilder(coder, corpus, new Workers(options.Threads, progress, cancellation));
        Dictionary<string, IndexedUtterance> entries = building.Run(options.IndexPath);
        (Utterance, IndexedUtterance)[] speech =
            [.. corpus.Utterances.Where(each => entries.ContainsKey(each.Id)).Select(each => (each, entries[each.Id]))];
        return new SpeechIndex(options, coder, speech, building.Problems) { Reused = building.Reused };
    }

    /// <summary>Ranks the places that sound like each query. A query's examples are weighed together.</summary>
    public SearchResult Search(
        IReadOnlyList<SpokenQuery> queries, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        var workers = new Workers(options.Threads, progress, cancellation);
        (List<SearchHit> hits, List<Problem> problems, int searched) = ([], [], 0);
        var examples = new QueryTemplateBuilder(coder, speech, problems, new Workers(options.Threads, null, cancellation));
        workers.Progress.BeginStage("Searching", queries.Count);
        foreach (SpokenQuery query in queries)
        {
            if (examples.Of(query) is { Length: > 0 } templates)
            {
                searched++;
                hits.AddRange(Find(query.Name, templates, workers, problems));
            }

            workers.Progress.Advance(1);
        }

        return new SearchResult(hits, problems, searched);
    }

    /// <summary>How a problem names a query.</summary>
    internal static string SourceOf(string query) => $"the query '{query}'";

    private IEnumerable<SearchHit> Find(string name, QueryTemplate[] templates, Workers workers, List<Problem> problems)
    {
        List<QueryMatch> matches = MatchRanking.FindBestMatches(
            [.. speech.Select(each => each.Entry.Frames)],
            () => new QueryMatcher(templates, coder.GivesPosteriors, options.Warping == WarpingMethod.Segmental),
            options.MostHits,
            workers);
        if (matches.Count == 0)
        {
            double shortest = FrontEndSettings.SecondsAt(templates.Min(each => each.FrameCount));
            string cause = Invariant($"at {shortest:0.00} s it is too long to fit in any recording");
            const string Fix = "cut it to the word, or search longer recordings";
            problems.Add(Problem.Warning(SourceOf(name), cause, Fix));
        }

        return matches.Select(match => new SearchHit(
            name,
            speech[match.UtteranceIndex].Entry.Id,
            -match.Cost,
            FrontEndSettings.SecondsAt(match.Start),
            Math.Min(FrontEndSettings.SecondsAt(match.End), speech[match.UtteranceIndex].Entry.DurationSeconds)));
    }
}
