using Sonant.Features;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using Sonant.Numerics;
using Sonant.Svm;
using static Sonant.IO.BinaryFields;

namespace Sonant.Assessment;

/// <summary>
/// Writes and reads an <see cref="AssessmentModel"/>: the learners' models, the regressors, and the correlations. Its
/// <see cref="SegmentSvms"/> have a section of their own.
/// </summary>
internal static class AssessmentSection
{
    // A feature that hardly varies gets a very large scale, so these projections have a wider limit than others.
    private const float MaxScalingWeight = 1e18f;

    public static void Write(BinaryWriter writer, AssessmentModel model)
    {
        GaussianSection.Write(writer, model.LearnerModels.Gaussians);
        WriteClassifier(writer, model.LearnerModels.PairwiseSegmentSvm);
        WriteClassifier(writer, model.LearnerModels.FrameSvm);

        ScoreRegressor regressor = model.ScoreRegressor;
        writer.WriteArray<float>(regressor.PhoneMeans.Values);
        WriteSvms(writer, regressor.PhoneRegressor.Scaling, regressor.PhoneRegressor.Store);
        WriteSvms(writer, regressor.WordRegressor.Scaling, regressor.WordRegressor.Store);

        writer.Write(model.Correlations.PhoneCorrelation);
        writer.Write(model.Correlations.WordCorrelation);
    }

    public static AssessmentModel Read(BinaryReader reader, AcousticModel acoustics)
    {
        int dimension = acoustics.Gaussians.Dimension;
        int phoneCount = acoustics.Hmms.Phones.Count;
        GaussianMixtures gaussians = GaussianSection.Read(reader, acoustics.Hmms.Tree.StateCount, dimension);
        PhoneSvmClassifier? segmentSvm = ReadClassifier(reader, SegmentVectors.LengthThroughDuration(dimension), phoneCount);
        PhoneSvmClassifier? frameSvm = ReadClassifier(reader, dimension, LearnerModels.PartsPerPhone * phoneCount);
        var learnerModels = new LearnerModels(gaussians, frameSvm) { PairwiseSegmentSvm = segmentSvm };

        float[] phoneMeans = reader.ReadArray<float>();
        int meansPerPhone = ReadingFeatures.PhoneFeatureCount + 1;
        Require(
            phoneMeans.Length == phoneCount * meansPerPhone && RangeCheck.AreWithin(phoneMeans, 1e9f),
            "the phones' norms are out of range");
        var regressor = new ScoreRegressor(
            new Matrix(phoneCount, meansPerPhone, phoneMeans),
            ReadRegressor(reader, ScoreRegressorInputs.PhoneDimension),
            ReadRegressor(reader, ScoreRegressorInputs.WordDimension));

        return new AssessmentModel(learnerModels, regressor, new HeldOutCorrelations(reader.ReadSingle(), reader.ReadSingle()));
    }

    public static void WriteSegmentSvms(BinaryWriter writer, SegmentSvms svms)
    {
        writer.WriteArray<int>(svms.Phones);
        WriteSvms(writer, svms.Metric, svms.Store);
    }

    public static SegmentSvms ReadSegmentSvms(BinaryReader reader, AcousticModel acoustics)
    {
        int phoneCount = acoustics.Hmms.Phones.Count;
        int[] phones = reader.ReadArray<int>();
        RequireLabels(phones, phoneCount);
        int length = SegmentVectors.Length(acoustics.Gaussians.Dimension, phoneCount);
        (FeatureProjection metric, SupportVectorStore store) = ReadSvms(reader, length, phones.Length);
        return new SegmentSvms(metric, store, phones);
    }

    private static void RequireLabels(int[] labels, int labelCount, int maxClasses = int.MaxValue)
    {
        bool ascendWithinRange = labels.Prepend(-1).Zip(labels.Append(labelCount)).All(pair => pair.First < pair.Second);
        Require(labels.Length > 1 && labels.Length <= maxClasses && ascendWithinRange, "the classes are out of range");
    }

    // An absent classifier is stored as one with no labels.
    private static void WriteClassifier(BinaryWriter writer, PhoneSvmClassifier? classifier)
    {
        writer.WriteArray<int>(classifier?.Labels);
        if (classifier is not null)
        {
            WriteSvms(writer, classifier.Metric, classifier.Store);
        }
    }

    private static PhoneSvmClassifier? ReadClassifier(BinaryReader reader, int dimension, int labelCount)
    {
        int[] labels = reader.ReadArray<int>();
        if (labels.Length == 0)
        {
            return null;
        }

        RequireLabels(labels, labelCount, OneVsOnePairs.MaxClasses);
        (FeatureProjection metric, SupportVectorStore store) = ReadSvms(reader, dimension, OneVsOnePairs.CountFor(labels.Length));
        return new PhoneSvmClassifier(metric, store, labels);
    }

    private static SvmRegressor ReadRegressor(BinaryReader reader, int dimension)
    {
        (FeatureProjection scaling, SupportVectorStore store) = ReadSvms(reader, dimension, svmCount: 1);
        return new SvmRegressor(scaling, store);
    }

    private static void WriteSvms(BinaryWriter writer, FeatureProjection projection, SupportVectorStore store)
    {
        writer.WriteArray<float>(projection.Weights.Values);
        SupportVectorSection.Write(writer, store);
    }

    private static (FeatureProjection Projection, SupportVectorStore Store) ReadSvms(
        BinaryReader reader, int dimension, int svmCount)
    {
        FeatureProjection projection = FrontEndSection.ReadProjection(reader, 0, dimension, MaxScalingWeight);
        SupportVectorStore store = SupportVectorSection.Read(reader, projection.OutputDimension);
        Require(store.Svms.Length == svmCount, "the machines do not match the classes");
        return (projection, store);
    }
}
