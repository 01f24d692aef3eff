using Sonant.Features;
using Sonant.IO;
using Sonant.Models;
using static Sonant.IO.BinaryFields;

namespace Sonant.Svm;

/// <summary>Writes and reads an <see cref="SvmHmmModel"/>.</summary>
internal static class SvmHmmSection
{
    public static void Write(BinaryWriter writer, SvmHmmModel model)
    {
        writer.WriteArray<float>(model.Metric.Weights.Values);
        SupportVectorSection.Write(writer, model.Store);
        writer.WriteArray<int>(model.ClassFrameCounts);
        writer.Write(model.FirstSpeechClass);
        writer.WriteList(model.States, state =>
        {
            writer.Write(state.Class);
            writer.WriteArray<int>(state.Clusters);
        });
        writer.WriteList(model.ContextPairs, pair =>
        {
            writer.Write(pair.Positive);
            writer.Write(pair.Negative);
            writer.WriteArray<int>(pair.PositiveFrameCounts);
            writer.WriteArray<int>(pair.NegativeFrameCounts);
        });
    }

    public static SvmHmmModel Read(BinaryReader reader, int stateCount, int dimension)
    {
        FeatureProjection metric = FrontEndSection.ReadProjection(reader, 0, dimension, FrontEndSection.MaxWeight);
        SupportVectorStore store = SupportVectorSection.Read(reader, metric.OutputDimension);
        int[] classFrameCounts = reader.ReadArray<int>();
        int firstSpeechClass = reader.ReadInt32();
        StateClass[] states = reader.ReadList(() => new StateClass(reader.ReadInt32(), reader.ReadArray<int>()));
        ContextClassPair[] contextPairs = reader.ReadList(() =>
            new ContextClassPair(reader.ReadInt32(), reader.ReadInt32(), reader.ReadArray<int>(), reader.ReadArray<int>()));

        var model = new SvmHmmModel(metric, store, classFrameCounts, firstSpeechClass, states, contextPairs);
        Validate(model, stateCount);
        return model;
    }

    private static void Validate(SvmHmmModel model, int stateCount)
    {
        int classCount = model.ClassCount;
        Require(
            AreFrameCounts(model.ClassFrameCounts) && classCount > 1
            && model.FirstSpeechClass >= 0 && model.FirstSpeechClass < classCount,
            "the classes are out of range");

        bool IsValidPair(ContextClassPair pair) =>
            pair.Positive >= 0 && pair.Positive < pair.Negative && pair.Negative < classCount
            && AreFrameCounts(pair.PositiveFrameCounts) && AreFrameCounts(pair.NegativeFrameCounts);

        long svmCount = OneVsOnePairs.CountFor(classCount) + model.ContextPairs.Sum(pair => (long)pair.SvmCount);
        Require(
            model.ContextPairs.All(IsValidPair) && model.Store.Svms.Length == svmCount,
            "the machines do not match the classes");

        int clusterCount = model.ContextPairs.Sum(pair => pair.ClusterCount);
        bool IsValidState(StateClass state) =>
            state.Class >= StateClass.Unknown && state.Class < classCount
            && state.Clusters.All(cluster => cluster >= 0 && cluster < clusterCount);

        Require(model.States.Length == stateCount && model.States.All(IsValidState), "the classes do not match the states");
    }

    private static bool AreFrameCounts(int[] counts) =>
        counts.Length is > 0 and <= OneVsOnePairs.MaxClasses
        && counts.All(count => count is > 0 and <= StateClassMap.MaxFramesPerClass);
}
