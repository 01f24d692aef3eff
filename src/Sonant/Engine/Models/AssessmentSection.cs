using Sonant.Assessment;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Svm;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores a <see cref="AssessmentModel"/>.</summary>
internal static class AssessmentSection
{
    public static void Write(BinaryWriter writer, AssessmentModel calibration)
    {
        ((GaussianMixtures gaussians, PhoneSvmClassifier? segments, PhoneSvmClassifier? frames), ScoreRegressor combiner, HeldOutCorrelations validity) = calibration;
        GaussianSection.Write(writer, gaussians);
        foreach (PhoneSvmClassifier? judge in new[] { segments, frames })
        {
            writer.WriteArray<int>(judge?.Labels);
            if (judge is not null)
            {
                Write(writer, judge.Metric, judge.Store);
            }
        }

        writer.WriteArray<float>(combiner.PhoneMeans.Values);
        Write(writer, combiner.PhoneRegressor.Scaling, combiner.PhoneRegressor.Store);
        Write(writer, combiner.WordRegressor.Scaling, combiner.WordRegressor.Store);
        writer.Write(validity.PhoneCorrelation);
        writer.Write(validity.WordCorrelation);
    }

    public static AssessmentModel Read(BinaryReader reader, AcousticModel model)
    {
        (int dimension, int phones) = (model.Scorer.Dimension, model.Hmms.Phones.Count);
        var judges = new LearnerModels(
            GaussianSection.Read(reader, model.Hmms.Tree.StateCount, dimension),
            ReadJudge(reader, LearnerModels.SegmentDimension(dimension), phones),
            ReadJudge(reader, dimension, LearnerModels.PartsPerPhone * phones));
        float[] norms = reader.ReadArray<float>();
        Require(
            norms.Length == phones * (ReadingFeatures.PhoneFeatureCount + 1) && RangeCheck.AreWithin(norms, 1e9f),
            "the phones' norms are out of range");
        var combiner = new ScoreRegressor(
            new Matrix(phones, ReadingFeatures.PhoneFeatureCount + 1, norms),
            ReadMachines(reader, ScoreRegressorInputs.PhoneDimension, 1),
            ReadMachines(reader, ScoreRegressorInputs.WordDimension, 1));
        return new AssessmentModel(judges, combiner, new HeldOutCorrelations(reader.ReadSingle(), reader.ReadSingle()));
    }

    private static void Write(BinaryWriter writer, FeatureProjection projection, SupportVectorStore store)
    {
        writer.WriteArray<float>(projection.Weights.Values);
        SupportVectorSection.Write(writer, store);
    }

    private static PhoneSvmClassifier? ReadJudge(BinaryReader reader, int dimension, int kinds)
    {
        int[] known = reader.ReadArray<int>();
        Require(
            known.Length is 0 or (> 1 and <= OneVsOnePairs.MaxClasses)
            && known.Prepend(-1).Zip(known.Append(kinds)).All(pair => pair.First < pair.Second),
            "the classes are out of range");
        return known.Length > 0 && ReadMachines(reader, dimension, OneVsOnePairs.CountFor(known.Length)) is var (metric, store)
            ? new PhoneSvmClassifier(metric, store, known)
            : null;
    }

    private static SvmRegressor ReadMachines(BinaryReader reader, int dimension, int count)
    {
        FeatureProjection projection = FrontEndSection.ReadProjection(reader, 0, dimension, 1e18f);
        SupportVectorStore store = SupportVectorSection.Read(reader, projection.OutputDimension);
        Require(store.Machines.Length == count, "the machines do not match the classes");
        return new SvmRegressor(projection, store);
    }
}
