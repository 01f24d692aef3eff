using Sonant.Corpora;

namespace Sonant;

/// <summary>One of the parts into which a corpus is divided by speaker, so that separate processes can work on it.</summary>
/// <param name="Index">The shard's number, from 0.</param>
/// <param name="Count">The number of shards.</param>
internal readonly record struct CorpusShard(int Index, int Count)
{
    /// <summary>The only shard of a corpus that is not divided.</summary>
    public static CorpusShard Whole => new(0, 1);

    public bool IsWhole => Count == 1;

    /// <summary>Returns this shard's utterances.</summary>
    public Corpus Of(Corpus corpus) => IsWhole ? corpus : corpus.Partition(Count)[Index];
}
