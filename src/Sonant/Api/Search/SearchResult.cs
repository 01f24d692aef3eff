using Sonant.Annotations;
using Sonant.IO;

namespace Sonant;

/// <summary>The outcome of <see cref="SpeechIndex.Search"/>.</summary>
public sealed class SearchResult
{
    internal SearchResult(IReadOnlyList<SearchHit> hits, IReadOnlyList<Problem> problems, int searched)
    {
        Hits = hits;
        Problems = problems;
        Searched = searched;
    }

    /// <summary>
    /// The hits of each query in turn, the best first. A perfect match scores about 0, and worse matches are negative. Scores
    /// only rank the hits of one query.
    /// </summary>
    public IReadOnlyList<SearchHit> Hits { get; }

    /// <summary>The examples and queries that were skipped, each with its cause, and any warnings.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>The number of queries that were searched for, which are those that had a usable example.</summary>
    public int Searched { get; }
}
