using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>
/// Writes and reads the training utterances of one cluster task. Their features stay in the shared cache, and only the keys
/// travel.
/// </summary>
internal static class ShardSection
{
    private const int OmittedWord = -1;

    /// <summary>Writes groups of utterances, with their alignments and speaker transforms.</summary>
    /// <param name="writer">The task's input.</param>
    /// <param name="groups">The shards or the speakers.</param>
    /// <param name="withPronunciations">False for a pass over stored alignments, which needs only the number of words.</param>
    public static void Write(BinaryWriter writer, TrainingUtterance[][] groups, bool withPronunciations)
    {
        TrainingUtterance[] utterances = [.. groups.SelectMany(group => group)];
        PronouncedWord[] words =
            withPronunciations ? [.. utterances.SelectMany(utterance => utterance.Transcript.Words).Distinct()] : [];
        Dictionary<PronouncedWord, int> wordIndices = words.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        int IndexOf(PronouncedWord word) => withPronunciations ? wordIndices[word] : OmittedWord;

        void WriteUtterance(TrainingUtterance utterance)
        {
            writer.Write(utterance.Features.Utterance.Speaker);
            writer.WriteArray<UInt128>([utterance.Features.CacheEntry!.Key]);
            writer.WriteArray<float>(utterance.Features.Cmvn!.Means);
            writer.WriteArray<float>(utterance.Features.Cmvn.Scales);
            writer.WriteArray<int>([.. utterance.Transcript.Words.Select(IndexOf)]);
            writer.WriteArray<int>(utterance.Transcript.FixedEndFrames);
        }

        writer.WriteList(words, word => TrainingStateFormat.WritePronunciations(writer, word));
        writer.WriteList(groups, group => writer.WriteList(group, WriteUtterance));
        TrainingStateFormat.WriteUtteranceStates(writer, utterances);
    }

    /// <summary>Reads the utterances as a set in which each group is a shard. They have no ids, spellings or audio.</summary>
    public static TrainingSet Read(BinaryReader reader, FeatureCache cache, AcousticModel model)
    {
        PhoneSequence ReadPronunciation() => new(reader.ReadArray<int>(), reader.ReadSingle());
        PronouncedWord[] words = reader.ReadList(() => new PronouncedWord("", reader.ReadList(ReadPronunciation)));
        var omitted = new PronouncedWord("", []);
        var placeholder = Recording.FromFile(cache.Folder);

        TrainingUtterance ReadUtterance()
        {
            string speaker = reader.ReadString();
            var entry = new FeatureCacheEntry(cache, reader.ReadArray<UInt128>()[0]);
            StaticFeatures features = entry.Read(new Utterance("", speaker, placeholder));
            features.Normalize(new CmvnTransform(reader.ReadArray<float>(), reader.ReadArray<float>()));
            int[] wordIndices = reader.ReadArray<int>();
            int[] endFrames = reader.ReadArray<int>();
            var transcript = new PhoneTranscript(Array.ConvertAll(wordIndices, index => index < 0 ? omitted : words[index]))
            {
                FixedEndFrames = endFrames.Length > 0 ? endFrames : null,
            };
            return new TrainingUtterance(features, transcript);
        }

        var set = TrainingSet.FromShards(reader.ReadList(() => reader.ReadList(ReadUtterance)));
        TrainingStateFormat.ReadUtteranceStates(reader, set.Utterances, model);
        return set;
    }
}
