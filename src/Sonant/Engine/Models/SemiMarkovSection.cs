using Sonant.Gaussians;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.SemiMarkov;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores a <see cref="SemiMarkovModel"/>.</summary>
internal static class SemiMarkovSection
{
    public static void Write(BinaryWriter writer, SemiMarkovModel model)
    {
        writer.Write(model.BinCount);
        writer.WriteArray<LengthRange>(model.LengthRanges);
        EllipsoidSection.Write(writer, model.Ellipsoids);
        writer.WriteArray<float>(model.Weights);
    }

    public static SemiMarkovModel Read(BinaryReader reader, AcousticModel acoustics)
    {
        (int bins, LengthRange[] lengths) = (reader.ReadInt32(), reader.ReadArray<LengthRange>());
        int labels = PhoneLabels.CountOf(acoustics.Hmms.Phones);
        Require(
            bins is >= 1 and <= SemiMarkovModel.MaxBins && lengths.Length == labels && lengths.All(range => range.IsValid)
            && lengths[PhoneLabels.Silence] == LengthRange.OneFrame,
            "the segments' shapes are out of range");
        return new SemiMarkovModel(
            EllipsoidSection.Read(reader, labels * bins, acoustics.Scorer.Dimension),
            EllipsoidSection.ReadWeights(reader, SemiMarkovModel.WeightCountFor(labels)),
            lengths);
    }
}
