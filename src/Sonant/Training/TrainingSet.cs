using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Text;

namespace Sonant.Training;

/// <summary>
/// Utterances divided into shards, the units of work whose statistics are merged. The division depends on the data alone, so
/// that sums are taken in the same order however many threads there are.
/// </summary>
internal sealed class TrainingSet
{
    public TrainingSet(IEnumerable<TrainingUtterance> utterances)
    {
        Utterances = [.. utterances];
        Frames = Utterances.Sum(utterance => (long)utterance.Frames);
        long shardFrames = Math.Clamp(Frames / 32, 2_000, 60_000), before = 0;
        Shards =
        [
            .. Utterances.GroupBy(utterance => ((before += utterance.Frames) - 1) / shardFrames).Select(shard => shard.ToArray()),
        ];
    }

    private TrainingSet(TrainingUtterance[][] shards, TrainingUtterance[] utterances) =>
        (Shards, Utterances, Frames) = (shards, utterances, utterances.Sum(utterance => (long)utterance.Frames));

    public IReadOnlyList<TrainingUtterance> Utterances { get; }

    public Pool<ShardBuffers> Buffers { get; } = new(() => new ShardBuffers());

    /// <summary>Holds the sums of all threads.</summary>
    public ShardBuffers Totals { get; } = new();

    /// <summary>Set if the passes over this set run elsewhere. Those over its subsets do not.</summary>
    public IRemotePasses? Remote { get; init; }

    /// <summary>Without the copies that augmentation made.</summary>
    public IEnumerable<TrainingUtterance> Originals => Utterances.Where(utterance => !utterance.Features.Utterance.IsAltered);

    public IReadOnlyList<TrainingUtterance[]> Shards { get; }

    public long Frames { get; }

    /// <summary>Some shards of a larger set.</summary>
    public static TrainingSet OfShards(TrainingUtterance[][] shards) => new(shards, [.. shards.SelectMany(shard => shard)]);

    /// <summary>Each speaker's utterances, the longest speaker first.</summary>
    public TrainingUtterance[][] Speakers() =>
    [
        .. Utterances.GroupBy(each => each.Features.Utterance.Speaker).Select(speaker => speaker.ToArray())
            .OrderByDescending(speaker => speaker.Sum(each => (long)each.Frames)),
    ];

    /// <summary>An n-gram of the spoken phones in the alignments.</summary>
    public LanguageModel EstimatePhoneModel(PhoneSet phones, int order)
    {
        string[] Spoken(Alignment alignment) =>
            [.. alignment.Phones.Where(span => span.Phone >= PhoneSet.FirstSpoken).Select(span => phones[span.Phone])];
        IEnumerable<Alignment> alignments = Originals.Select(utterance => utterance.Alignment).OfType<Alignment>();
        return LanguageModel.Estimate(alignments.Select(Spoken), order, phones.Spoken);
    }

    /// <summary>About <paramref name="frames"/> frames, made of the shortest utterances of every speaker.</summary>
    public TrainingSet Shortest(long frames)
    {
        long taken = 0;
        HashSet<TrainingUtterance> chosen =
        [
            .. Utterances.GroupBy(utterance => utterance.Features.Utterance.Speaker)
                .SelectMany(speaker => speaker.OrderBy(utterance => utterance.Frames).Index())
                .OrderBy(ranked => ranked.Index).ThenBy(ranked => ranked.Item.Frames)
                .Select(ranked => ranked.Item)
                .TakeWhile(utterance => (taken += utterance.Frames) - utterance.Frames < frames),
        ];
        return new TrainingSet(Utterances.Where(chosen.Contains));
    }
}
