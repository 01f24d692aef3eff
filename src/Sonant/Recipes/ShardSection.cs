using Sonant.Acoustics;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.IO;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>Stores groups of training utterances for another machine. Their features stay in the cache.</summary>
internal static class ShardSection
{
    public static void Write(BinaryWriter writer, TrainingUtterance[][] groups, bool withText)
    {
        TrainingUtterance[] all = [.. groups.SelectMany(group => group)];
        SpokenWord[] words = withText ? [.. all.SelectMany(each => each.Transcript.Words).Distinct()] : [];
        Dictionary<SpokenWord, int> numbers = words.Index().ToDictionary(each => each.Item, each => each.Index);
        writer.WriteList(words, word => TrainingState.WriteVariants(writer, word));
        writer.WriteList(groups, group => writer.WriteList(group, utterance =>
        {
            writer.Write(utterance.Features.Utterance.Speaker);
            writer.WriteArray<UInt128>([utterance.Features.Entry!.Key]);
            writer.WriteArray<float>(utterance.Features.Scaling!.Means);
            writer.WriteArray<float>(utterance.Features.Scaling.Scales);
            writer.WriteArray<int>([.. utterance.Transcript.Words.Select(word => withText ? numbers[word] : -1)]);
            writer.WriteArray<int>(utterance.Transcript.FixedEnds);
        }));
        TrainingState.WriteProgress(writer, all);
    }

    /// <summary>Each group is a shard of the set.</summary>
    public static TrainingSet Read(BinaryReader reader, FeatureCache cache, AcousticModel model)
    {
        SpokenWord[] words = reader.ReadList(() =>
            new SpokenWord("", reader.ReadList(() => new PhoneString(reader.ReadArray<int>(), reader.ReadSingle()))));
        (SpokenWord unwritten, Recording none) = (new("", []), Recording.FromFile(cache.Folder));
        TrainingUtterance ReadUtterance()
        {
            var utterance = new Utterance("", reader.ReadString(), none);
            StaticFeatures features = new CacheEntry(cache, reader.ReadArray<UInt128>()[0]).Read(utterance);
            features.Normalize(new Scaling(reader.ReadArray<float>(), reader.ReadArray<float>()));
            SpokenWord[] said = Array.ConvertAll(reader.ReadArray<int>(), number => number < 0 ? unwritten : words[number]);
            return new TrainingUtterance(
                features,
                new PhoneTranscript(said) { FixedEnds = reader.ReadArray<int>() is { Length: > 0 } ends ? ends : null });
        }

        var set = TrainingSet.OfShards(reader.ReadList(() => reader.ReadList(ReadUtterance)));
        TrainingState.ReadProgress(reader, set.Utterances, model);
        return set;
    }
}
