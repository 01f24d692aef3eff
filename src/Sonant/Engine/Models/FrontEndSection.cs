using Sonant.Features;
using Sonant.IO;
using Sonant.Numerics;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Writes and reads a <see cref="FrontEnd"/>: its settings, speaker normalisation and projection.</summary>
internal static class FrontEndSection
{
    /// <summary>No weight of a projection of speech features is larger in magnitude, unless the file is damaged.</summary>
    public const float MaxWeight = 1e6f;

    private const int MaxContextFrames = 50;

    public static void Write(BinaryWriter writer, FrontEnd frontEnd)
    {
        (FrontEndSettings settings, SpeakerNormalizer normalizer, FeatureProjection projection) = frontEnd;
        writer.Write(settings.SampleRate);
        writer.Write(settings.MelBands);
        writer.Write(settings.Cepstra);
        writer.Write(settings.WindowSeconds);
        writer.Write(settings.PreEmphasis);
        writer.Write(settings.LowHertz);
        writer.Write(settings.Bandwidth);
        writer.Write(settings.FloorDecibels);
        writer.WriteArray<double>(normalizer.Means);
        writer.WriteArray<double>(normalizer.Variances);
        writer.Write(normalizer.MeanPriorFrames);
        writer.Write(normalizer.VariancePriorFrames);
        writer.Write(projection.ContextFrames);
        writer.WriteArray<float>(projection.Weights.Values);
    }

    public static FrontEnd Read(BinaryReader reader)
    {
        FrontEndSettings settings = ReadSettings(reader);
        SpeakerNormalizer normalizer = ReadNormalizer(reader, settings.Dimension);
        int contextFrames = reader.ReadInt32();
        Require(contextFrames is >= 0 and <= MaxContextFrames, "the projection's context is out of range");
        return new FrontEnd(settings, normalizer, ReadProjection(reader, contextFrames, settings.Dimension, MaxWeight));
    }

    /// <summary>Reads the weights of a projection that splices this many frames on each side, each of this dimension.</summary>
    public static FeatureProjection ReadProjection(BinaryReader reader, int contextFrames, int dimension, float maxWeight)
    {
        float[] weights = reader.ReadArray<float>();

        // The last column is the offset.
        int columnCount = (((2 * contextFrames) + 1) * dimension) + 1;
        Require(
            weights.Length > 0 && weights.Length % columnCount == 0 && RangeCheck.AreWithin(weights, maxWeight),
            "the projection is out of range");
        return new FeatureProjection(contextFrames, new Matrix(weights.Length / columnCount, columnCount, weights));
    }

    private static FrontEndSettings ReadSettings(BinaryReader reader)
    {
        var settings = new FrontEndSettings
        {
            SampleRate = reader.ReadInt32(),
            MelBands = reader.ReadInt32(),
            Cepstra = reader.ReadInt32(),
            WindowSeconds = reader.ReadDouble(),
            PreEmphasis = reader.ReadDouble(),
            LowHertz = reader.ReadDouble(),
            Bandwidth = reader.ReadDouble(),
            FloorDecibels = reader.ReadDouble(),
        };
        Require(settings.IsValid, "the front end's settings are out of range");
        return settings;
    }

    private static SpeakerNormalizer ReadNormalizer(BinaryReader reader, int dimension)
    {
        double[] means = reader.ReadArray<double>();
        double[] variances = reader.ReadArray<double>();
        double meanPriorFrames = reader.ReadDouble();
        double variancePriorFrames = reader.ReadDouble();
        double[] nonNegative = [.. variances, meanPriorFrames, variancePriorFrames];
        Require(
            means.Length == dimension
            && variances.Length == dimension
            && means.All(mean => Math.Abs(mean) < 1e6)
            && nonNegative.All(value => value is >= 0 and < 1e12),
            "the speaker normalisation is out of range");
        return new SpeakerNormalizer(means, variances)
        {
            MeanPriorFrames = meanPriorFrames,
            VariancePriorFrames = variancePriorFrames,
        };
    }
}
