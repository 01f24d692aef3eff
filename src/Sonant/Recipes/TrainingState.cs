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
            writer.WriteList(utterance.Transcript.Words, word => writer.WriteList(word.Variants, variant =>
            {
                writer.WriteArray<int>(variant.Phones);
                writer.Write(variant.LogProbability);
            }));
        }
    }

    public static void Write(BinaryWriter writer, AcousticModel model, TrainingSet set)
    {
        FrontEndSection.Write(writer, model.FrontEnd);
        HmmSection.Write(writer, model.Hmms);
        writer.WriteList<IStateScorer>(
            model.Unadapted is null ? [model.Scorer] : [model.Scorer, model.Unadapted],
            scorer => GaussianSection.Write(writer, (GaussianMixtures)scorer));
        Projection[] projections = [.. set.Utterances.Select(each => each.Adapted).OfType<Projection>().Distinct()];
        writer.WriteList(projections, projection => writer.WriteArray<float>(projection.Weights.Values));
        Dictionary<Projection, int> numbers = projections.Index().ToDictionary(each => each.Item, each => each.Index);
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            writer.Write(utterance.Adapted is null ? -1 : numbers[utterance.Adapted]);
            writer.WriteArray<AlignedPhone>(utterance.Alignment?.Phones);
            writer.WriteArray<int>(utterance.Alignment?.StateEnds);
        }
    }

    /// <summary>Also restores the utterances' alignments and transforms.</summary>
    public static AcousticModel Read(BinaryReader reader, TrainingSet set)
    {
        (FrontEnd frontEnd, HmmSet hmms) = (FrontEndSection.Read(reader), HmmSection.Read(reader));
        Projection shape = frontEnd.Projection;
        GaussianMixtures[] scorers = reader.ReadList(() => GaussianSection.Read(reader, hmms.Tree.StateCount, shape.Dimension));
        Projection[] projections =
            reader.ReadList(() => FrontEndSection.ReadWeights(reader, shape.Context, frontEnd.Settings.Dimension, 1e6f));
        BinaryFields.Require(
            scorers.Length > 0 && projections.All(each => each.Dimension == shape.Dimension), "the model is incomplete");
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            utterance.Adapted = projections.ElementAtOrDefault(reader.ReadInt32());
            var alignment = new Alignment(reader.ReadArray<AlignedPhone>(), reader.ReadArray<int>());
            BinaryFields.Require(alignment.Phones.Length == 0 || Fits(alignment, utterance, hmms), "an alignment is wrong");
            utterance.Alignment = alignment.Phones.Length > 0 ? alignment : null;
        }

        return new AcousticModel(frontEnd, hmms, scorers[0]) { Unadapted = scorers.ElementAtOrDefault(1) };
    }

    private static bool Fits(Alignment alignment, TrainingUtterance utterance, HmmSet hmms)
    {
        ((AlignedPhone[] phones, int[] ends), int states) = (alignment, hmms.StatesPerPhone);
        return ends.Length == phones.Length * states && ends[^1] == utterance.Frames
            && ends.Prepend(0).Zip(ends).All(pair => pair.First <= pair.Second)
            && phones.Index().All(each => (uint)each.Item.Phone < hmms.Phones.Count
                && each.Item.Word >= -1 && each.Item.Word < Math.Max(1, utterance.Transcript.Words.Length)
                && each.Item.Start == alignment.FramesOf(each.Index, 0).Start
                && each.Item.End == alignment.FramesOf(each.Index, states - 1).End);
    }
}
