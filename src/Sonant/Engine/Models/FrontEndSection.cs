using Sonant.Features;
using Sonant.IO;
using Sonant.Numerics;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores a <see cref="FrontEnd"/>.</summary>
internal static class FrontEndSection
{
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

    public static void Write(BinaryWriter writer, BoundaryPrior prior) =>
        Array.ForEach([prior.Slope, prior.EvenOddsHeight, prior.OffPeakLogOdds], writer.Write);

    public static BoundaryPrior ReadBoundaries(BinaryReader reader)
    {
        var prior = new BoundaryPrior(reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle());
        Require(
            prior is { Slope: >= 0 and <= 100, EvenOddsHeight: >= 0.01f and <= 1000, OffPeakLogOdds: >= BoundaryPrior.ForbiddenLogOdds and <= 0 },
            "the boundaries' odds are out of range");
        return prior;
    }

    public static FrontEnd Read(BinaryReader reader)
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

        var normalizer = new SpeakerNormalizer(reader.ReadArray<double>(), reader.ReadArray<double>())
        {
            MeanPriorFrames = reader.ReadDouble(),
            VariancePriorFrames = reader.ReadDouble(),
        };
        Require(
            normalizer.Means.Length == settings.Dimension && normalizer.Variances.Length == settings.Dimension
            && normalizer.Means.All(mean => Math.Abs(mean) < 1e6)
            && normalizer.Variances.Append(normalizer.MeanPriorFrames).Append(normalizer.VariancePriorFrames).All(
                value => value is >= 0 and < 1e12),
            "the speaker normalisation is out of range");

        int context = reader.ReadInt32();
        Require(context is >= 0 and <= 50, "the projection's context is out of range");
        return new FrontEnd(settings, normalizer, ReadProjection(reader, context, settings.Dimension, 1e6f));
    }

    /// <summary>A projection of vectors of this dimension, with no weight beyond <paramref name="largest"/>.</summary>
    public static FeatureProjection ReadProjection(BinaryReader reader, int context, int dimension, float largest)
    {
        (float[] weights, int columns) = (reader.ReadArray<float>(), (((2 * context) + 1) * dimension) + 1);
        Require(
            weights.Length > 0 && weights.Length % columns == 0 && RangeCheck.AreWithin(weights, largest),
            "the projection is out of range");
        return new FeatureProjection(context, new Matrix(weights.Length / columns, columns, weights));
    }
}
