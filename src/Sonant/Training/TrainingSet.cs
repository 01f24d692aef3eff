using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Text;

namespace Sonant.Training;

/// <summary>An utterance in training, with its latest alignment.</summary>
internal sealed class TrainingUtterance(StaticFeatures features, PhoneTranscript transcript)
{
    public StaticFeatures Features => features;

    public PhoneTranscript Transcript => transcript;

    public int Frames => features.Frames.Rows;

    /// <summary>Null before the first alignment, and after one that failed.</summary>
    public Alignment? Alignment { get; set; }

    /// <summary>In speaker-adaptive training, the model's projection followed by the speaker's transform.</summary>
    public Projection? Adapted { get; set; }

    public void Project(Projection unadapted, Span<float> into) => (Adapted ?? unadapted).Apply(features.Frames.View, 0, into);

    /// <summary>True when all is quiet for longer than any phone, on both sides of the frame.</summary>
    public bool IsDeepInPause(int frame)
    {
        const int Margin = 12;
        for (int other = Math.Max(0, frame - Margin); other <= Math.Min(Frames - 1, frame + Margin); other++)
        {
            if (!features.Pauses[other])
            {
                return false;
            }
        }

        return true;
    }
}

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

    public IReadOnlyList<TrainingUtterance> Utterances { get; }

    /// <summary>Without the copies that augmentation made.</summary>
    public IEnumerable<TrainingUtterance> Originals => Utterances.Where(utterance => !utterance.Features.Utterance.IsAltered);

    public IReadOnlyList<TrainingUtterance[]> Shards { get; }

    public long Frames { get; }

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
