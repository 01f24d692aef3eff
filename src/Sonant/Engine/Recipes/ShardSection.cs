using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>Stores groups of training utterances for another machine. Their features stay in the cache.</summary>
internal static class ShardSection
{
    public static void Write(BinaryWriter writer, TrainingUtterance[][] groups, bool withText)
    {
        TrainingUtterance[] all = [.. groups.SelectMany(group => group)];
        PronouncedWord[] words = withText ? [.. all.SelectMany(each => each.Transcript.Words).Distinct()] : [];
        Dictionary<PronouncedWord, int> numbers = words.Index().ToDictionary(each => each.Item, each => each.Index);
        writer.WriteList(words, word => TrainingStateFormat.WriteVariants(writer, word));
        writer.WriteList(groups, group => writer.WriteList(group, utterance =>
        {
            writer.Write(utterance.Features.Utterance.Speaker);
            writer.WriteArray<UInt128>([utterance.Features.CacheEntry!.Key]);
            writer.WriteArray<float>(utterance.Features.Cmvn!.Means);
            writer.WriteArray<float>(utterance.Features.Cmvn.Scales);
            writer.WriteArray<int>([.. utterance.Transcript.Words.Select(word => withText ? numbers[word] : -1)]);
            writer.WriteArray<int>(utterance.Transcript.FixedEndFrames);
        }));
        TrainingStateFormat.WriteProgress(writer, all);
    }

    /// <summary>Each group is a shard of the set.</summary>
    public static TrainingSet Read(BinaryReader reader, FeatureCache cache, AcousticModel model)
    {
        PronouncedWord[] words = reader.ReadList(() =>
            new PronouncedWord("", reader.ReadList(() => new PhoneSequence(reader.ReadArray<int>(), reader.ReadSingle()))));
        (PronouncedWord unwritten, Recording none) = (new("", []), Recording.FromFile(cache.Folder));
        TrainingUtterance ReadUtterance()
        {
            var utterance = new Utterance("", reader.ReadString(), none);
            StaticFeatures features = new FeatureCacheEntry(cache, reader.ReadArray<UInt128>()[0]).Read(utterance);
            features.Normalize(new CmvnTransform(reader.ReadArray<float>(), reader.ReadArray<float>()));
            PronouncedWord[] said = Array.ConvertAll(reader.ReadArray<int>(), number => number < 0 ? unwritten : words[number]);
            return new TrainingUtterance(
                features,
                new PhoneTranscript(said) { FixedEndFrames = reader.ReadArray<int>() is { Length: > 0 } ends ? ends : null });
        }

        var set = TrainingSet.FromShards(reader.ReadList(() => reader.ReadList(ReadUtterance)));
        TrainingStateFormat.ReadProgress(reader, set.Utterances, model);
        return set;
    }
}
