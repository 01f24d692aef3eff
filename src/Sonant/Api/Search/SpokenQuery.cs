using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant;

/// <summary>Something to search for.</summary>
/// <param name="Name">What its hits are called.</param>
/// <param name="Examples">
/// Recordings of it, or with <see cref="Utterance.Start"/> and <see cref="Utterance.End"/>, stretches of longer ones. Each lasts
/// from 0.05 to 10 s, and there are up to 100.
/// </param>
public sealed record SpokenQuery(string Name, IReadOnlyList<Utterance> Examples)
{
    /// <summary>
    /// A query for each subfolder, with the recordings under it as examples, and one for each recording that lies in the folder
    /// itself.
    /// </summary>
    /// <exception cref="InputException">The folder is missing or has no query.</exception>
    public static IReadOnlyList<SpokenQuery> LoadFolder(string path)
    {
        if (!Directory.Exists(path))
        {
            throw new InputException(
                path, "there is no such folder", "name one that has a subfolder of recordings for each query");
        }

        static bool IsAudio(string file) => AudioFormats.HasAudioExtension(file) && !Path.GetFileName(file).StartsWith('.');
        static SpokenQuery Of(string name, IEnumerable<string> files) => new(
            name.Normalize(),
            [.. files.Order(StringComparer.Ordinal).Select(file => new Utterance(file, file, Recording.FromFile(file)))]);
        SpokenQuery[] queries =
        [
            .. Directory.GetDirectories(path).Where(folder => !Path.GetFileName(folder).StartsWith('.')).Select(folder =>
                Of(Path.GetFileName(folder), Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Where(IsAudio))),
            .. Directory.GetFiles(path).Where(IsAudio).Select(file => Of(Path.GetFileNameWithoutExtension(file), [file])),
        ];
        return queries.Any(query => query.Examples.Count > 0)
            ? [.. queries.OrderBy(query => query.Name, StringComparer.Ordinal)]
            : throw new InputException(
                path, "there is no audio in this folder or under it", "put each query's recordings in a subfolder");
    }
}

/// <summary>The outcome of a search.</summary>
public sealed class SearchResult
{
    internal SearchResult(IReadOnlyList<SearchHit> hits, IReadOnlyList<Problem> problems, int searched) =>
        (Hits, Problems, Searched) = (hits, problems, searched);

    /// <summary>Query by query, the best first.</summary>
    public IReadOnlyList<SearchHit> Hits { get; }

    /// <summary>The examples and queries that were left out, and warnings.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>The number of queries that had a usable example.</summary>
    public int Searched { get; }
}
