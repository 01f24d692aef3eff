using Sonant.Acoustics;
using Sonant.Assessment;
using Sonant.Features;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Svm;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores a <see cref="Calibration"/>.</summary>
internal static class AssessmentSection
{
    public static void Write(BinaryWriter writer, Calibration calibration)
    {
        ((GaussianMixtures gaussians, SvmJudge? segments, SvmJudge? frames), Combiner combiner, Validity validity) = calibration;
        GaussianSection.Write(writer, gaussians);
        foreach (SvmJudge? judge in new[] { segments, frames })
        {
            writer.WriteArray<int>(judge?.Kinds);
            if (judge is not null)
            {
                Write(writer, judge.Metric, judge.Store);
            }
        }

        writer.WriteArray<float>(combiner.Norms.Values);
        Write(writer, combiner.Phones.Scaling, combiner.Phones.Store);
        Write(writer, combiner.Words.Scaling, combiner.Words.Store);
        writer.Write(validity.PhoneCorrelation);
        writer.Write(validity.WordCorrelation);
    }

    public static Calibration Read(BinaryReader reader, AcousticModel model)
    {
        (int dimension, int phones) = (model.Scorer.Dimension, model.Hmms.Phones.Count);
        var judges = new Judges(
            GaussianSection.Read(reader, model.Hmms.Tree.StateCount, dimension),
            ReadJudge(reader, Judges.SegmentLength(dimension), phones),
            ReadJudge(reader, dimension, Judges.Parts * phones));
        float[] norms = reader.ReadArray<float>();
        Require(
            norms.Length == phones * (Evidence.ClueCount + 1) && Bounds.AreWithin(norms, 1e9f),
            "the phones' norms are out of range");
        var combiner = new Combiner(
            new Matrix(phones, Evidence.ClueCount + 1, norms),
            ReadMachines(reader, CombinerInputs.PhoneWidth, 1),
            ReadMachines(reader, CombinerInputs.WordWidth, 1));
        return new Calibration(judges, combiner, new Validity(reader.ReadSingle(), reader.ReadSingle()));
    }

    private static void Write(BinaryWriter writer, Projection projection, SupportStore store)
    {
        writer.WriteArray<float>(projection.Weights.Values);
        SupportSection.Write(writer, store);
    }

    private static SvmJudge? ReadJudge(BinaryReader reader, int dimension, int kinds)
    {
        int[] known = reader.ReadArray<int>();
        Require(
            known.Length is 0 or (> 1 and <= Pairs.MostClasses)
            && known.Prepend(-1).Zip(known.Append(kinds)).All(pair => pair.First < pair.Second),
            "the classes are out of range");
        return known.Length > 0 && ReadMachines(reader, dimension, Pairs.CountFor(known.Length)) is var (metric, store)
            ? new SvmJudge(metric, store, known)
            : null;
    }

    private static Regressor ReadMachines(BinaryReader reader, int dimension, int count)
    {
        Projection projection = FrontEndSection.ReadWeights(reader, 0, dimension, 1e18f);
        SupportStore store = SupportSection.Read(reader, projection.Dimension);
        Require(store.Machines.Length == count, "the machines do not match the classes");
        return new Regressor(projection, store);
    }
}
