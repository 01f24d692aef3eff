using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Text;

namespace Sonant.Training;

/// <summary>
/// Training utterances divided into shards, the units of work whose statistics are merged. The division depends on the data
/// alone, so that sums are taken in the same order however many threads there are.
/// </summary>
internal sealed class TrainingSet
{
    // A set is divided into about this many shards, as far as the limits on a shard's size allow.
    private const int TargetShardCount = 32;
    private const int MinFramesPerShard = 2_000;
    private const int MaxFramesPerShard = 60_000;

    public TrainingSet(IEnumerable<TrainingUtterance> utterances)
    {
        Utterances = [.. utterances];
        FrameCount = CountFrames(Utterances);
        Shards = DivideIntoShards(Utterances, Math.Clamp(FrameCount / TargetShardCount, MinFramesPerShard, MaxFramesPerShard));
    }

    private TrainingSet(TrainingUtterance[][] shards, TrainingUtterance[] utterances)
    {
        Utterances = utterances;
        FrameCount = CountFrames(utterances);
        Shards = shards;
    }

    public IReadOnlyList<TrainingUtterance> Utterances { get; }

    /// <summary>The utterances without the copies that augmentation made.</summary>
    public IEnumerable<TrainingUtterance> OriginalUtterances =>
        Utterances.Where(utterance => !utterance.Features.Utterance.IsAugmented);

    /// <summary>The utterances in runs, which keep their order.</summary>
    public IReadOnlyList<TrainingUtterance[]> Shards { get; }

    public long FrameCount { get; }

    /// <summary>The threads' buffers for the passes over this set.</summary>
    public BufferPool<ShardBuffers> Buffers { get; } = new(() => new ShardBuffers());

    /// <summary>The memory for a pass's total statistics, to which all threads add.</summary>
    public ShardBuffers Totals { get; } = new();

    /// <summary>Runs the passes over this set on a cluster, unless null. Passes over a subset always run locally.</summary>
    public IRemotePasses? Remote { get; init; }

    /// <summary>A set made of some shards of a larger one, which stay as they are.</summary>
    public static TrainingSet FromShards(TrainingUtterance[][] shards) => new(shards, [.. shards.SelectMany(shard => shard)]);

    /// <summary>Each speaker's utterances, starting with the speaker who has the most frames.</summary>
    public TrainingUtterance[][] GroupBySpeaker() =>
        [.. Utterances.GroupBy(SpeakerOf).Select(speaker => speaker.ToArray()).OrderByDescending(CountFrames)];

    /// <summary>An n-gram of the phones in the original utterances' alignments, leaving out silence and the filler.</summary>
    public LanguageModel EstimatePhoneNGram(PhoneSet phones, int order)
    {
        string[] SpeechPhonesOf(Alignment alignment) =>
        [
            .. from aligned in alignment.Phones
               where aligned.Phone >= PhoneSet.FirstSpeechPhone
               select phones[aligned.Phone],
        ];

        IEnumerable<Alignment> alignments = OriginalUtterances.Select(utterance => utterance.Alignment).OfType<Alignment>();
        return LanguageModel.Estimate(alignments.Select(SpeechPhonesOf), order, phones.SpeechPhoneNames);
    }

    /// <summary>
    /// A subset of about <paramref name="frameCount"/> frames. It takes every speaker's shortest utterance, then every speaker's
    /// second shortest, and so on.
    /// </summary>
    public TrainingSet SubsetOfShortest(long frameCount)
    {
        IEnumerable<(int Rank, TrainingUtterance Utterance)> rankedWithinSpeakers = Utterances
            .GroupBy(SpeakerOf)
            .SelectMany(speaker => speaker.OrderBy(utterance => utterance.FrameCount).Index());
        IEnumerable<TrainingUtterance> candidates = rankedWithinSpeakers
            .OrderBy(ranked => ranked.Rank)
            .ThenBy(ranked => ranked.Utterance.FrameCount)
            .Select(ranked => ranked.Utterance);

        HashSet<TrainingUtterance> chosen = [];
        long chosenFrames = 0;
        foreach (TrainingUtterance utterance in candidates)
        {
            if (chosenFrames >= frameCount)
            {
                break;
            }

            chosen.Add(utterance);
            chosenFrames += utterance.FrameCount;
        }

        return new TrainingSet(Utterances.Where(chosen.Contains));
    }

    private static string SpeakerOf(TrainingUtterance utterance) => utterance.Features.Utterance.Speaker;

    private static long CountFrames(IEnumerable<TrainingUtterance> utterances) =>
        utterances.Sum(utterance => (long)utterance.FrameCount);

    // With the utterances laid end to end and cut every `framesPerShard` frames, each goes to the shard that has its last frame.
    private static TrainingUtterance[][] DivideIntoShards(IEnumerable<TrainingUtterance> utterances, long framesPerShard)
    {
        List<(long Shard, TrainingUtterance Utterance)> placements = [];
        long endFrame = 0;
        foreach (TrainingUtterance utterance in utterances)
        {
            endFrame += utterance.FrameCount;
            placements.Add(((endFrame - 1) / framesPerShard, utterance));
        }

        return [.. placements.GroupBy(placed => placed.Shard, placed => placed.Utterance).Select(shard => shard.ToArray())];
    }
}
