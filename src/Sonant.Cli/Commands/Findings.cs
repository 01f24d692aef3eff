using System.Text.Json;
using Sonant.Annotations;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Cli.Commands;

/// <summary>What a command found in a corpus or a share of it, in a form that a task can hand back.</summary>
internal sealed record Findings(IReadOnlyList<Problem> Problems)
{
    private static readonly JsonSerializerOptions Json = new() { IgnoreReadOnlyProperties = true };

    public IReadOnlyList<Annotation> Annotations { get; init; } = [];

    public IReadOnlyList<WordCount> UnknownWords { get; init; } = [];

    public IReadOnlyList<WordCount> GuessedWords { get; init; } = [];

    public IReadOnlyList<SearchHit> Hits { get; init; } = [];

    /// <summary>The utterances in a search's index.</summary>
    public int Indexed { get; init; }

    /// <summary>Those of them that its file had already.</summary>
    public int Reused { get; init; }

    /// <summary>The queries that had a usable example.</summary>
    public int Searched { get; init; }

    public static Findings Of(CorpusResult result) => new(result.Problems)
    {
        Annotations = result.Annotations,
        UnknownWords = result.UnknownWords,
        GuessedWords = result.GuessedWords,
    };

    /// <summary>As <see cref="CorpusResult.Merge"/>.</summary>
    public static Findings Merge(Findings[] shares, Func<Annotation, string>? orderBy = null) =>
        Of(CorpusResult.Merge([], [.. shares.Select(share => share.ToResult())], orderBy));

    public static Findings Read(BinaryReader reader) => JsonSerializer.Deserialize<Findings>(reader.BaseStream, Json)!;

    public void Write(BinaryWriter writer) => JsonSerializer.Serialize(writer.BaseStream, this, Json);

    private CorpusResult ToResult() => new(Annotations, Problems, UnknownWords) { GuessedWords = GuessedWords };
}
