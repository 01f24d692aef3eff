using Sonant.Adaptation;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Recognition;

namespace Sonant;

/// <summary>Computes the posteriorgrams of many utterances in parallel, a block of frames at a time.</summary>
internal static class CorpusPosteriors
{
    private const int BlockFrames = 256;

    // A speaker with less audio than this is not adapted. A transform that is fitted to a word or two moves their features
    // towards whatever phones the first pass recognised, right or wrong.
    private const double MinAdaptationSeconds = 3;

    /// <summary>
    /// Receives the posteriors of a block of an utterance's frames, with a row for each frame. Any thread may call it, and the
    /// matrix is valid only until it returns.
    /// </summary>
    public delegate void BlockHandler(int utteranceIndex, int firstFrame, Matrix posteriors);

    /// <summary>
    /// Passes every frame's posteriors to <paramref name="handleBlock"/>: those of the phones, or with <paramref name="byState"/>
    /// those of their states. With <paramref name="allowsFmllr"/> and a speaker-adaptive model, each speaker's fMLLR transform is
    /// first estimated from a pass of phone recognition.
    /// </summary>
    public static void Compute(
        SpeechModel model, StaticFeatures[] utterances, bool byState, bool allowsFmllr, Workers workers, BlockHandler handleBlock)
    {
        Dictionary<StaticFeatures, SpeakerModel> adaptedModels = allowsFmllr ? AdaptToSpeakers(model, utterances, workers) : [];
        workers.Progress.BeginStage("Finding posteriors", utterances.Sum(utterance => (double)utterance.FrameCount));
        workers.ForEach(utterances.Length, CreateWorkspace, ComputeUtterance);

        Workspace CreateWorkspace() => new(
            new ScorerCache<Posteriorgram>(scorer => new Posteriorgram(model.Acoustics.Hmms, scorer, byState)),
            Features: new Matrix(0, 0),
            Posteriors: new Matrix(0, 0));

        void ComputeUtterance(int index, Workspace workspace)
        {
            Matrix statics = utterances[index].Frames;
            SpeakerModel speaker = adaptedModels.GetValueOrDefault(utterances[index], model.Adapter.SpeakerIndependent);
            Posteriorgram posteriorgram = workspace.Posteriorgrams.For(speaker.Scorer);
            for (int firstFrame = 0; firstFrame < statics.RowCount; firstFrame += BlockFrames)
            {
                int frameCount = Math.Min(BlockFrames, statics.RowCount - firstFrame);
                Matrix features = workspace.Features.Reshape(frameCount, speaker.Projection.OutputDimension);
                Matrix posteriors = workspace.Posteriors.Reshape(frameCount, posteriorgram.ColumnCount);
                speaker.Projection.Apply(statics.View, firstFrame, features.Values);
                posteriorgram.Compute(features.View, posteriors.Values);
                handleBlock(index, firstFrame, posteriors);
                workers.ThrowIfCancelled();
                workers.Progress.Advance(frameCount);
            }
        }
    }

    // Returns the adapted model of each utterance whose speaker has enough audio.
    private static Dictionary<StaticFeatures, SpeakerModel> AdaptToSpeakers(
        SpeechModel model, StaticFeatures[] utterances, Workers workers)
    {
        StaticFeatures[] adaptable =
        [
            .. utterances
                .GroupBy(features => features.Utterance.Speaker)
                .Where(speaker => speaker.Sum(features => features.Duration) >= MinAdaptationSeconds)
                .SelectMany(speaker => speaker),
        ];
        if (!model.Adapter.IsSpeakerAdaptive || adaptable.Length == 0)
        {
            return [];
        }

        var fmllr = new AdaptationOptions { Method = AdaptationMethod.Fmllr };
        SpeakerModel[] adaptedModels = new Recognizer(model).Adapt(adaptable, fmllr, workers);
        return adaptable.Zip(adaptedModels).ToDictionary();
    }

    /// <summary>The buffers that one thread reuses from block to block.</summary>
    private sealed record Workspace(ScorerCache<Posteriorgram> Posteriorgrams, Matrix Features, Matrix Posteriors);
}
