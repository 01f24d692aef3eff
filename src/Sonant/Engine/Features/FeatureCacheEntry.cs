using System.Collections;
using System.IO.Hashing;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>One utterance's file in a <see cref="FeatureCache"/>. Its frames are not normalised.</summary>
internal sealed record FeatureCacheEntry(FeatureCache Cache, UInt128 Key)
{
    private const string SectionName = "features";

    public string Path => System.IO.Path.Combine(Cache.Folder, $"{Key >> 120:x2}", $"{Key:x32}.sonant-features");

    /// <summary>Returns the features as they are once stored.</summary>
    public static StaticFeatures Write(FeatureCache cache, StaticFeatures features, UInt128? key)
    {
        byte[] bytes = BinaryFields.Serialize(writer =>
        {
            writer.Write(features.Dimension);
            writer.WriteArray<float>(features.Frames.Values);
            writer.Write(features.Duration);
            writer.WriteArray<double>(features.LoudMoments.Totals);
            var pauses = new byte[(features.FrameCount + 7) / 8];
            features.PauseFrames.CopyTo(pauses, 0);
            writer.WriteArray<byte>(pauses);
        });
        var entry = new FeatureCacheEntry(cache, key ?? XxHash128.HashToUInt128(bytes));
        AtomicFile.Write(
            entry.Path, stream => SectionFile.FeatureCache.Write(stream, [(SectionName, writer => writer.Write(bytes))]));
        return new StaticFeatures(features.Utterance, features.Duration, entry, features.PauseFrames, features.LoudMoments);
    }

    /// <summary>Checks the whole file, and keeps all but its frames.</summary>
    public StaticFeatures Read(Utterance utterance) => Read(reader =>
    {
        (Matrix frames, double duration, double[] totals) = (ParseFrames(reader), reader.ReadDouble(), reader.ReadArray<double>());
        (var moments, var pauses) = (new DiagonalMoments(frames.ColumnCount), new BitArray(reader.ReadArray<byte>()));
        BinaryFields.Require(totals.Length == moments.Totals.Length && pauses.Length >= frames.RowCount, "its parts do not agree");
        totals.CopyTo(moments.Totals);
        pauses.Length = frames.RowCount;
        return new StaticFeatures(utterance, duration, this, pauses, moments);
    });

    public Matrix ReadFrames() => Read(ParseFrames);

    private static Matrix ParseFrames(BinaryReader reader)
    {
        (int dimension, float[] values) = (reader.ReadInt32(), reader.ReadArray<float>());
        BinaryFields.Require(dimension is > 0 and <= 128 && values.Length % dimension == 0, "its frames are not whole");
        return new Matrix(values.Length / dimension, dimension, values);
    }

    private T Read<T>(Func<BinaryReader, T> read)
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
