using System.Text;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Training;
using static Sonant.IO.BinaryFields;

namespace Sonant.Recipes;

/// <summary>
/// Writes and reads what one step of Gaussian training leaves for the next: the model, and each utterance's alignment and speaker
/// transform. Checkpoints and cluster tasks both use it.
/// </summary>
internal static class TrainingStateFormat
{
    private const int NoProjection = -1;

    /// <summary>Writes everything in the data that decides the model, for a checkpoint's fingerprint.</summary>
    public static void WriteInputs(Stream stream, TrainingSet set)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            writer.Write(utterance.Features.Utterance.Speaker);
            writer.WriteArray<float>(utterance.Features.Frames.Values);
            writer.WriteArray<int>(utterance.Transcript.FixedEndFrames);
            writer.WriteList(utterance.Transcript.Words, word => WritePronunciations(writer, word));
        }
    }

    public static void WritePronunciations(BinaryWriter writer, PronouncedWord word) =>
        writer.WriteList(word.Pronunciations, pronunciation =>
        {
            writer.WriteArray<int>(pronunciation.Phones);
            writer.Write(pronunciation.LogProbability);
        });

    /// <summary>Writes the model and the state of the utterances.</summary>
    public static void Write(BinaryWriter writer, AcousticModel model, TrainingSet set)
    {
        FrontEndSection.Write(writer, model.FrontEnd);
        HmmSection.Write(writer, model.Hmms);
        GaussianMixtures[] gaussianSets = model.SpeakerIndependentGaussians is { } speakerIndependent
            ? [model.Gaussians, speakerIndependent]
            : [model.Gaussians];
        writer.WriteList(gaussianSets, gaussians => GaussianSection.Write(writer, gaussians));
        WriteUtteranceStates(writer, set.Utterances);
    }

    /// <summary>Returns the model, and restores the state of the utterances.</summary>
    public static AcousticModel Read(BinaryReader reader, TrainingSet set)
    {
        FrontEnd frontEnd = FrontEndSection.Read(reader);
        HmmSet hmms = HmmSection.Read(reader);
        GaussianMixtures[] gaussianSets =
            reader.ReadList(() => GaussianSection.Read(reader, hmms.Tree.StateCount, frontEnd.Projection.OutputDimension));
        Require(gaussianSets.Length > 0, "the model is incomplete");
        var model = new AcousticModel(frontEnd, hmms, gaussianSets[0])
        {
            SpeakerIndependentGaussians = gaussianSets.ElementAtOrDefault(1),
        };
        ReadUtteranceStates(reader, set.Utterances, model);
        return model;
    }

    /// <summary>
    /// Writes the speakers' adapted projections once each, and then each utterance's index of one and its alignment.
    /// </summary>
    public static void WriteUtteranceStates(BinaryWriter writer, IReadOnlyList<TrainingUtterance> utterances)
    {
        FeatureProjection[] projections =
            [.. utterances.Select(utterance => utterance.AdaptedProjection).OfType<FeatureProjection>().Distinct()];
        writer.WriteList(projections, projection => writer.WriteArray<float>(projection.Weights.Values));
        Dictionary<FeatureProjection, int> indices = projections.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        foreach (TrainingUtterance utterance in utterances)
        {
            writer.Write(utterance.AdaptedProjection is { } projection ? indices[projection] : NoProjection);
            writer.WriteArray<byte>(utterance.AlignmentBytes);
        }
    }

    public static void ReadUtteranceStates(BinaryReader reader, IReadOnlyList<TrainingUtterance> utterances, AcousticModel model)
    {
        FeatureProjection unadapted = model.FrontEnd.Projection;
        FeatureProjection[] projections = reader.ReadList(() => FrontEndSection.ReadProjection(
            reader, unadapted.ContextFrames, model.FrontEnd.Settings.Dimension, FrontEndSection.MaxWeight));
        Require(projections.All(adapted => adapted.OutputDimension == unadapted.OutputDimension), "a transform is incomplete");
        foreach (TrainingUtterance utterance in utterances)
        {
            utterance.AdaptedProjection = projections.ElementAtOrDefault(reader.ReadInt32());
            utterance.AlignmentBytes = reader.ReadArray<byte>();
            Require(utterance.Alignment is not { } alignment || Fits(alignment, utterance, model.Hmms), "an alignment is wrong");
        }
    }

    private static bool Fits(Alignment alignment, TrainingUtterance utterance, HmmSet hmms)
    {
        int wordCount = Math.Max(1, utterance.Transcript.Words.Length);
        return alignment.StatesPerPhone == hmms.StatesPerPhone
            && alignment.StateEnds[^1] == utterance.FrameCount
            && Array.TrueForAll(alignment.Phones, phone => phone.Phone < hmms.Phones.Count && phone.Word < wordCount);
    }
}
