using Sonant.Annotations;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Cli.Cluster;

/// <summary>
/// The result of aligning or recognising a corpus or a shard of it: a <see cref="CorpusResult"/> without its lattices, in a form
/// that a task can hand back as JSON.
/// </summary>
internal sealed record AnnotatedShard(
    IReadOnlyList<Annotation> Annotations,
    IReadOnlyList<Problem> Problems,
    IReadOnlyList<WordCount> UnknownWords,
    IReadOnlyList<WordCount> GuessedWords)
{
    public static AnnotatedShard Of(CorpusResult result) =>
        new(result.Annotations, result.Problems, result.UnknownWords, result.GuessedWords);

    /// <summary>Merges shards as <see cref="CorpusResult.Merge"/> does. The annotations are sorted by id by default.</summary>
    public static AnnotatedShard Merge(AnnotatedShard[] shards, Func<Annotation, string>? sortKey = null) =>
        Of(CorpusResult.Merge([], [.. shards.Select(shard => shard.ToCorpusResult())], sortKey));

    private CorpusResult ToCorpusResult() => new(Annotations, Problems, UnknownWords) { GuessedWords = GuessedWords };
}
