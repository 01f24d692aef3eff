using System.Text;
using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.IO;
using Sonant.Models;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>Stores, for a checkpoint, all that a step of Gaussian training leaves for the next.</summary>
internal static class TrainingState
{
    /// <summary>All in the data that decides the model, to be fingerprinted.</summary>
    public static void WriteInputs(Stream stream, TrainingSet set)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            writer.Write(utterance.Features.Utterance.Speaker);
            writer.WriteArray<float>(utterance.Features.Frames.Values);
            writer.WriteArray<int>(utterance.Transcript.FixedEnds);
            writer.WriteList(utterance.Transcript.Words, word => WriteVariants(writer, word));
        }
    }

    public static void WriteVariants(BinaryWriter writer, SpokenWord word) => writer.WriteList(word.Variants, variant =>
    {
        writer.WriteArray<int>(variant.Phones);
        writer.Write(variant.LogProbability);
    });

    public static void Write(BinaryWriter writer, AcousticModel model, TrainingSet set)
    {
        FrontEndSection.Write(writer, model.FrontEnd);
        HmmSection.Write(writer, model.Hmms);
        writer.WriteList<IStateScorer>(
            model.Unadapted is null ? [model.Scorer] : [model.Scorer, model.Unadapted],
            scorer => GaussianSection.Write(writer, (GaussianMixtures)scorer));
        WriteProgress(writer, set.Utterances);
    }

    /// <summary>The utterances' alignments and transforms.</summary>
    public static void WriteProgress(BinaryWriter writer, IReadOnlyList<TrainingUtterance> utterances)
    {
        Projection[] projections = [.. utterances.Select(each => each.Adapted).OfType<Projection>().Distinct()];
        writer.WriteList(projections, projection => writer.WriteArray<float>(projection.Weights.Values));
        Dictionary<Projection, int> numbers = projections.Index().ToDictionary(each => each.Item, each => each.Index);
        foreach (TrainingUtterance utterance in utterances)
        {
            writer.Write(utterance.Adapted is null ? -1 : numbers[utterance.Adapted]);
            writer.WriteArray<byte>(utterance.Packed);
        }
    }

    /// <summary>Also restores the utterances' alignments and transforms.</summary>
    public static AcousticModel Read(BinaryReader reader, TrainingSet set)
    {
        (FrontEnd frontEnd, HmmSet hmms) = (FrontEndSection.Read(reader), HmmSection.Read(reader));
        Projection shape = frontEnd.Projection;
        GaussianMixtures[] scorers = reader.ReadList(() => GaussianSection.Read(reader, hmms.Tree.StateCount, shape.Dimension));
        BinaryFields.Require(scorers.Length > 0, "the model is incomplete");
        var model = new AcousticModel(frontEnd, hmms, scorers[0]) { Unadapted = scorers.ElementAtOrDefault(1) };
        ReadProgress(reader, set.Utterances, model);
        return model;
    }

    public static void ReadProgress(BinaryReader reader, IReadOnlyList<TrainingUtterance> utterances, AcousticModel model)
    {
        (Projection shape, int statics) = (model.FrontEnd.Projection, model.FrontEnd.Settings.Dimension);
        Projection[] projections = reader.ReadList(() => FrontEndSection.ReadWeights(reader, shape.Context, statics, 1e6f));
        BinaryFields.Require(projections.All(each => each.Dimension == shape.Dimension), "a transform is incomplete");
        foreach (TrainingUtterance utterance in utterances)
        {
            (utterance.Adapted, utterance.Packed) =
                (projections.ElementAtOrDefault(reader.ReadInt32()), reader.ReadArray<byte>());
            BinaryFields.Require(
                utterance.Alignment is not { } path || Fits(path, utterance, model.Hmms), "an alignment is wrong");
        }
    }

    private static bool Fits(Alignment alignment, TrainingUtterance utterance, HmmSet hmms) =>
        alignment.StatesPerPhone == hmms.StatesPerPhone && alignment.StateEnds[^1] == utterance.Frames
        && Array.TrueForAll(
            alignment.Phones, each =>
                each.Phone < hmms.Phones.Count && each.Word < Math.Max(1, utterance.Transcript.Words.Length));
}
