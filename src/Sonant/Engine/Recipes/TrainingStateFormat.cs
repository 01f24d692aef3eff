using System.Text;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>Stores, for a checkpoint, all that a step of Gaussian training leaves for the next.</summary>
internal static class TrainingStateFormat
{
    /// <summary>All in the data that decides the model, to be fingerprinted.</summary>
    public static void WriteInputs(Stream stream, TrainingSet set)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            writer.Write(utterance.Features.Utterance.Speaker);
            writer.WriteArray<float>(utterance.Features.Frames.Values);
            writer.WriteArray<int>(utterance.Transcript.FixedEndFrames);
            writer.WriteList(utterance.Transcript.Words, word => WriteVariants(writer, word));
        }
    }

    public static void WriteVariants(BinaryWriter writer, PronouncedWord word) => writer.WriteList(word.Pronunciations, variant =>
    {
        writer.WriteArray<int>(variant.Phones);
        writer.Write(variant.LogProbability);
    });

    public static void Write(BinaryWriter writer, AcousticModel model, TrainingSet set)
    {
        FrontEndSection.Write(writer, model.FrontEnd);
        HmmSection.Write(writer, model.Hmms);
        writer.WriteList<GaussianMixtures>(
            model.SpeakerIndependentGaussians is null ? [model.Gaussians] : [model.Gaussians, model.SpeakerIndependentGaussians],
            scorer => GaussianSection.Write(writer, scorer));
        WriteProgress(writer, set.Utterances);
    }

    /// <summary>The utterances' alignments and transforms.</summary>
    public static void WriteProgress(BinaryWriter writer, IReadOnlyList<TrainingUtterance> utterances)
    {
        FeatureProjection[] projections = [.. utterances.Select(each => each.AdaptedProjection).OfType<FeatureProjection>().Distinct()];
        writer.WriteList(projections, projection => writer.WriteArray<float>(projection.Weights.Values));
        Dictionary<FeatureProjection, int> numbers = projections.Index().ToDictionary(each => each.Item, each => each.Index);
        foreach (TrainingUtterance utterance in utterances)
        {
            writer.Write(utterance.AdaptedProjection is null ? -1 : numbers[utterance.AdaptedProjection]);
            writer.WriteArray<byte>(utterance.AlignmentBytes);
        }
    }

    /// <summary>Also restores the utterances' alignments and transforms.</summary>
    public static AcousticModel Read(BinaryReader reader, TrainingSet set)
    {
        (FrontEnd frontEnd, HmmSet hmms) = (FrontEndSection.Read(reader), HmmSection.Read(reader));
        FeatureProjection shape = frontEnd.Projection;
        GaussianMixtures[] scorers = reader.ReadList(() => GaussianSection.Read(reader, hmms.Tree.StateCount, shape.OutputDimension));
        BinaryFields.Require(scorers.Length > 0, "the model is incomplete");
        var model = new AcousticModel(frontEnd, hmms, scorers[0]) { SpeakerIndependentGaussians = scorers.ElementAtOrDefault(1) };
        ReadProgress(reader, set.Utterances, model);
        return model;
    }

    public static void ReadProgress(BinaryReader reader, IReadOnlyList<TrainingUtterance> utterances, AcousticModel model)
    {
        (FeatureProjection shape, int statics) = (model.FrontEnd.Projection, model.FrontEnd.Settings.Dimension);
        FeatureProjection[] projections = reader.ReadList(() => FrontEndSection.ReadProjection(reader, shape.ContextFrames, statics, 1e6f));
        BinaryFields.Require(projections.All(each => each.OutputDimension == shape.OutputDimension), "a transform is incomplete");
        foreach (TrainingUtterance utterance in utterances)
        {
            (utterance.AdaptedProjection, utterance.AlignmentBytes) =
                (projections.ElementAtOrDefault(reader.ReadInt32()), reader.ReadArray<byte>());
            BinaryFields.Require(
                utterance.Alignment is not { } path || Fits(path, utterance, model.Hmms), "an alignment is wrong");
        }
    }

    private static bool Fits(Alignment alignment, TrainingUtterance utterance, HmmSet hmms) =>
        alignment.StatesPerPhone == hmms.StatesPerPhone && alignment.StateEnds[^1] == utterance.FrameCount
        && Array.TrueForAll(
            alignment.Phones, each =>
                each.Phone < hmms.Phones.Count && each.Word < Math.Max(1, utterance.Transcript.Words.Length));
}
