using System.Collections;
using System.IO.Hashing;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// One utterance's file in a <see cref="FeatureCache"/>. It holds the frames, the duration, the moments of the loud frames and
/// the pause mask. CMVN that is set after the file was written is applied on reading, and never changes the file.
/// </summary>
internal sealed record FeatureCacheEntry(FeatureCache Cache, UInt128 Key)
{
    private const string SectionName = "features";
    private const int MaxDimension = 128;

    /// <summary>The file, which is named after the key and lies in a subfolder named after the key's first byte.</summary>
    public string Path => System.IO.Path.Combine(Cache.Folder, $"{Key >> 120:x2}", $"{Key:x32}.sonant-features");

    /// <summary>Writes an entry, and returns features that read their frames from it. A null key means a content hash.</summary>
    public static StaticFeatures Write(FeatureCache cache, StaticFeatures features, UInt128? key)
    {
        byte[] bytes = BinaryFields.Serialize(writer =>
        {
            writer.Write(features.Dimension);
            writer.WriteArray<float>(features.Frames.Values);
            writer.Write(features.Duration);
            writer.WriteArray<double>(features.LoudMoments.Totals);
            var pauseBits = new byte[(features.FrameCount + 7) / 8];
            features.PauseFrames.CopyTo(pauseBits, 0);
            writer.WriteArray<byte>(pauseBits);
        });
        var entry = new FeatureCacheEntry(cache, key ?? XxHash128.HashToUInt128(bytes));
        AtomicFile.Write(
            entry.Path, stream => SectionFile.FeatureCache.Write(stream, [(SectionName, writer => writer.Write(bytes))]));
        return new StaticFeatures(features.Utterance, features.Duration, entry, features.PauseFrames, features.LoudMoments);
    }

    /// <summary>Validates the whole file, and returns features that hold everything but the frames, which stay on disk.</summary>
    public StaticFeatures Read(Utterance utterance) => ReadSection(reader =>
    {
        Matrix frames = ParseFrames(reader);
        double duration = reader.ReadDouble();
        double[] momentTotals = reader.ReadArray<double>();
        var pauses = new BitArray(reader.ReadArray<byte>());
        var moments = new DiagonalMoments(frames.ColumnCount);
        BinaryFields.Require(
            momentTotals.Length == moments.Totals.Length && pauses.Length >= frames.RowCount, "its parts do not agree");
        momentTotals.CopyTo(moments.Totals);

        // The mask was padded to whole bytes.
        pauses.Length = frames.RowCount;
        return new StaticFeatures(utterance, duration, this, pauses, moments);
    });

    public Matrix ReadFrames() => ReadSection(ParseFrames);

    private static Matrix ParseFrames(BinaryReader reader)
    {
        int dimension = reader.ReadInt32();
        float[] values = reader.ReadArray<float>();
        BinaryFields.Require(dimension is > 0 and <= MaxDimension && values.Length % dimension == 0, "its frames are not whole");
        return new Matrix(values.Length / dimension, dimension, values);
    }

    private T ReadSection<T>(Func<BinaryReader, T> read)
    {
        try
        {
            using Stream stream = InputFile.Open(Path);
            return SectionFile.FeatureCache.Read(stream, Path, sections => read(sections.Take(SectionName)));
        }
        catch (InputException error)
        {
            throw new InputException(error.Problem with { Fix = "repeat the command, which makes it again" }, error);
        }
    }
}
