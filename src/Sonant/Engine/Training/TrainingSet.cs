using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Hmm;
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
        FrameCount = Utterances.Sum(utterance => (long)utterance.FrameCount);
        long shardFrames = Math.Clamp(FrameCount / 32, 2_000, 60_000), before = 0;
        Shards =
        [
            .. Utterances.GroupBy(utterance => ((before += utterance.FrameCount) - 1) / shardFrames).Select(shard => shard.ToArray()),
        ];
    }

    private TrainingSet(TrainingUtterance[][] shards, TrainingUtterance[] utterances) =>
        (Shards, Utterances, FrameCount) = (shards, utterances, utterances.Sum(utterance => (long)utterance.FrameCount));

    public IReadOnlyList<TrainingUtterance> Utterances { get; }

    public BufferPool<ShardBuffers> Buffers { get; } = new(() => new ShardBuffers());

    /// <summary>Holds the sums of all threads.</summary>
    public ShardBuffers Totals { get; } = new();

    /// <summary>Set if the passes over this set run elsewhere. Those over its subsets do not.</summary>
    public IRemotePasses? Remote { get; init; }

    /// <summary>Without the copies that augmentation made.</summary>
    public IEnumerable<TrainingUtterance> OriginalUtterances => Utterances.Where(utterance => !utterance.Features.Utterance.IsAugmented);

    public IReadOnlyList<TrainingUtterance[]> Shards { get; }

    public long FrameCount { get; }

    /// <summary>Some shards of a larger set.</summary>
    public static TrainingSet FromShards(TrainingUtterance[][] shards) => new(shards, [.. shards.SelectMany(shard => shard)]);

    /// <summary>Each speaker's utterances, the longest speaker first.</summary>
    public TrainingUtterance[][] GroupBySpeaker() =>
    [
        .. Utterances.GroupBy(each => each.Features.Utterance.Speaker).Select(speaker => speaker.ToArray())
            .OrderByDescending(speaker => speaker.Sum(each => (long)each.FrameCount)),
    ];

    /// <summary>An n-gram of the spoken phones in the alignments.</summary>
    public LanguageModel EstimatePhoneNGram(PhoneSet phones, int order)
    {
        string[] Spoken(Alignment alignment) =>
            [.. alignment.Phones.Where(span => span.Phone >= PhoneSet.FirstSpeechPhone).Select(span => phones[span.Phone])];
        IEnumerable<Alignment> alignments = OriginalUtterances.Select(utterance => utterance.Alignment).OfType<Alignment>();
        return LanguageModel.Estimate(alignments.Select(Spoken), order, phones.SpeechPhoneNames);
    }

    /// <summary>About <paramref name="frameCount"/> frames, made of the shortest utterances of every speaker.</summary>
    public TrainingSet SubsetOfShortest(long frameCount)
    {
        long taken = 0;
        HashSet<TrainingUtterance> chosen =
        [
            .. Utterances.GroupBy(utterance => utterance.Features.Utterance.Speaker)
                .SelectMany(speaker => speaker.OrderBy(utterance => utterance.FrameCount).Index())
                .OrderBy(ranked => ranked.Index).ThenBy(ranked => ranked.Item.FrameCount)
                .Select(ranked => ranked.Item)
                .TakeWhile(utterance => (taken += utterance.FrameCount) - utterance.FrameCount < frameCount),
        ];
        return new TrainingSet(Utterances.Where(chosen.Contains));
    }
}
