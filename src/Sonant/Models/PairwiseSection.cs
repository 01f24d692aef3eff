using Sonant.Features;
using Sonant.IO;
using Sonant.Svm;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores <see cref="PairwiseStates"/>.</summary>
internal static class PairwiseSection
{
    public static void Write(BinaryWriter writer, PairwiseStates model)
    {
        writer.WriteArray<float>(model.Metric.Weights.Values);
        SupportSection.Write(writer, model.Store);
        writer.WriteArray<int>(model.Frames);
        writer.Write(model.FirstSpoken);
        writer.WriteList(model.States, state =>
        {
            writer.Write(state.Class);
            writer.WriteArray<int>(state.Clusters);
        });
        writer.WriteList(model.Contexts, pair =>
        {
            writer.Write(pair.Positive);
            writer.Write(pair.Negative);
            writer.WriteArray<int>(pair.PositiveFrames);
            writer.WriteArray<int>(pair.NegativeFrames);
        });
    }

    public static PairwiseStates Read(BinaryReader reader, int states, int dimension)
    {
        Projection metric = FrontEndSection.ReadWeights(reader, 0, dimension, 1e6f);
        var model = new PairwiseStates(
            metric,
            SupportSection.Read(reader, metric.Dimension),
            reader.ReadArray<int>(),
            reader.ReadInt32(),
            reader.ReadList(() => new StateClass(reader.ReadInt32(), reader.ReadArray<int>())),
            reader.ReadList(() =>
                new ContextPair(reader.ReadInt32(), reader.ReadInt32(), reader.ReadArray<int>(), reader.ReadArray<int>())));
        Require(
            AreCounts(model.Frames) && model.FirstSpoken >= 0 && model.FirstSpoken < model.Classes && model.Classes > 1,
            "the classes are out of range");
        Require(
            model.Contexts.All(pair => pair.Positive >= 0 && pair.Positive < pair.Negative && pair.Negative < model.Classes
                && AreCounts(pair.PositiveFrames) && AreCounts(pair.NegativeFrames))
            && model.Store.Machines.Length == Pairs.CountFor(model.Classes) + model.Contexts.Sum(pair => (long)pair.MachineCount),
            "the machines do not match the classes");
        int clusters = model.Contexts.Sum(pair => pair.ClusterCount);
        Require(
            model.States.Length == states && model.States.All(state => state.Class >= StateClass.Unknown
                && state.Class < model.Classes && state.Clusters.All(cluster => cluster >= 0 && cluster < clusters)),
            "the classes do not match the states");
        return model;
    }

    private static bool AreCounts(int[] frames) =>
        frames.Length is > 0 and <= Pairs.MostClasses && frames.All(count => count is > 0 and <= StateFrames.MostFrames);
}
