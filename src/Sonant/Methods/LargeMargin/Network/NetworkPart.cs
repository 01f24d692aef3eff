using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using Sonant.Numerics;
using Sonant.Recognition;
using static Sonant.IO.BinaryFields;

namespace Sonant.LargeMargin;

/// <summary>
/// The part of a triphone model that has a <see cref="StateNetwork"/>. The Gaussians adapt and search as they do alone, and the
/// network then rescores their lattices.
/// </summary>
internal sealed class NetworkPart(StateNetwork network) : ModelPart
{
    private const string SectionName = "state-network";

    // The network may prefer a path that the Gaussians put well behind their best, so the lattice beam is widened by this factor.
    private const float LatticeBeamFactor = 1.4f;

    private const float MaxInputScale = 1e5f;

    public override PartRole Role => PartRole.FinalPass;

    public static NetworkPart? Read(UnreadSections sections, AcousticModel acoustics) =>
        sections.TakeOptional(SectionName, reader => new NetworkPart(ReadNetwork(reader, acoustics.Gaussians)));

    /// <summary>Reads what <see cref="WriteNetwork"/> wrote, for the features and the states of these Gaussians.</summary>
    public static StateNetwork ReadNetwork(BinaryReader reader, GaussianMixtures gaussians)
    {
        float[] inputScales = reader.ReadArray<float>();
        int inputCount = StateNetwork.InputSizeFor(gaussians.Dimension);
        Matrix[] layers = reader.ReadList(() =>
        {
            Matrix layer = ReadWeights(reader, inputCount);
            inputCount = layer.ColumnCount;
            return layer;
        });
        var network = new StateNetwork(inputScales, layers, ReadWeights(reader, gaussians.StateCount));
        Require(
            inputScales.Length == gaussians.Dimension
            && RangeCheck.AreWithin(inputScales, MaxInputScale)
            && layers.Length == StateNetwork.LayerCount
            && network.EmbeddingSize == inputCount
            && network.IsInRange,
            "the network is out of range");
        return network;
    }

    public static void WriteNetwork(BinaryWriter writer, StateNetwork network)
    {
        writer.WriteArray<float>(network.InputScales);
        writer.WriteList(network.Layers, layer => writer.WriteArray<float>(layer.Values));
        writer.WriteArray<float>(network.StateWeights.Values);
    }

    public override IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections() =>
        [(SectionName, writer => WriteNetwork(writer, network))];

    public override IEnumerable<KeyValuePair<string, string>> Describe() =>
        [new("network", $"layers of {string.Join(", ", network.Layers.Select(layer => layer.ColumnCount))} units")];

    public override SearchTask ConfigureSearch(SearchTask task, SearchRequest request) => task with
    {
        Beams = task.Beams with { LatticeBeam = LatticeBeamFactor * task.Beams.LatticeBeam },
        CreateFinalPass = () => new NetworkRescorer(network, request.Vocabulary.WordsArePhones),
    };

    private static Matrix ReadWeights(BinaryReader reader, int rowCount)
    {
        float[] values = reader.ReadArray<float>();
        Require(values.Length > 0 && values.Length % ((long)rowCount * Panel.Width) == 0, "the network's layers do not fit");
        return new Matrix(rowCount, values.Length / rowCount, values);
    }
}
