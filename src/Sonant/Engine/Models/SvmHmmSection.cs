using Sonant.Features;
using Sonant.IO;
using Sonant.Svm;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores <see cref="SvmHmmModel"/>.</summary>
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

    public static SvmHmmModel Read(BinaryReader reader, int states, int dimension)
    {
        FeatureProjection metric = FrontEndSection.ReadProjection(reader, 0, dimension, 1e6f);
        var model = new SvmHmmModel(
            metric,
            SupportVectorSection.Read(reader, metric.OutputDimension),
            reader.ReadArray<int>(),
            reader.ReadInt32(),
            reader.ReadList(() => new StateClass(reader.ReadInt32(), reader.ReadArray<int>())),
            reader.ReadList(() =>
                new ContextClassPair(reader.ReadInt32(), reader.ReadInt32(), reader.ReadArray<int>(), reader.ReadArray<int>())));
        Require(
            AreCounts(model.ClassFrameCounts) && model.FirstSpeechClass >= 0 && model.FirstSpeechClass < model.ClassCount && model.ClassCount > 1,
            "the classes are out of range");
        Require(
            model.ContextPairs.All(pair => pair.Positive >= 0 && pair.Positive < pair.Negative && pair.Negative < model.ClassCount
                && AreCounts(pair.PositiveFrameCounts) && AreCounts(pair.NegativeFrameCounts))
            && model.Store.Machines.Length == OneVsOnePairs.CountFor(model.ClassCount) + model.ContextPairs.Sum(pair => (long)pair.MachineCount),
            "the machines do not match the classes");
        int clusters = model.ContextPairs.Sum(pair => pair.ClusterCount);
        Require(
            model.States.Length == states && model.States.All(state => state.Class >= StateClass.Unknown
                && state.Class < model.ClassCount && state.Clusters.All(cluster => cluster >= 0 && cluster < clusters)),
            "the classes do not match the states");
        return model;
    }

    private static bool AreCounts(int[] frames) =>
        frames.Length is > 0 and <= OneVsOnePairs.MaxClasses && frames.All(count => count is > 0 and <= StateClassMap.MaxFramesPerClass);
}
