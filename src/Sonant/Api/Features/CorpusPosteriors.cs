using Sonant.Adaptation;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Recognition;

namespace Sonant;

/// <summary>The posteriorgrams of many utterances, a block of frames at a time.</summary>
internal static class CorpusPosteriors
{
    private const int BlockFrames = 256;

    // A transform that is fitted to a word or two moves them towards whatever the first pass took them for.
    private const double LeastAdaptedSeconds = 3;

    /// <summary>
    /// A speaker-adaptive model first fits each speaker's fMLLR transform to the phones that it hears.
    /// <paramref name="take"/> gets an utterance's index, a frame, and the posteriors from there on, from any thread.
    /// </summary>
    public static void Compute(
        SpeechModel model, StaticFeatures[] utterances, bool byState, Workers workers, Action<int, int, Matrix> take)
    {
        Dictionary<StaticFeatures, SpeakerModel> speakers = Adapted(model, utterances, workers);
        workers.Progress.BeginStage("Finding posteriors", utterances.Sum(each => (double)each.FrameCount));
        workers.ForEach(
            utterances.Length,
            () => (
                Cache: new ScorerCache<Posteriorgram>(scorer => new Posteriorgram(model.Acoustics.Hmms, scorer, byState)),
                Features: new Matrix(0, 0),
                Posteriors: new Matrix(0, 0)),
            (index, work) =>
            {
                SpeakerModel speaker = speakers.GetValueOrDefault(utterances[index], model.Adapter.SpeakerIndependent);
                (Matrix statics, Posteriorgram posteriorgram) = (utterances[index].Frames, work.Cache.For(speaker.Scorer));
                for (int first = 0; first < statics.RowCount; first += BlockFrames)
                {
                    int count = Math.Min(BlockFrames, statics.RowCount - first);
                    speaker.Projection.Apply(
                        statics.View, first, work.Features.Reshape(count, speaker.Projection.OutputDimension).Values);
                    posteriorgram.Compute(work.Features.View, work.Posteriors.Reshape(count, posteriorgram.ColumnCount).Values);
                    take(index, first, work.Posteriors);
                    workers.ThrowIfCancelled();
                    workers.Progress.Advance(count);
                }
            });
    }

    private static Dictionary<StaticFeatures, SpeakerModel> Adapted(
        SpeechModel model, StaticFeatures[] utterances, Workers workers)
    {
        StaticFeatures[] ample =
        [
            .. utterances.GroupBy(each => each.Utterance.Speaker)
                .Where(speaker => speaker.Sum(each => each.Duration) >= LeastAdaptedSeconds).SelectMany(speaker => speaker),
        ];
        var fmllr = new AdaptationOptions { Method = AdaptationMethod.Fmllr };
        return model.Adapter.IsSpeakerAdaptive && ample.Length > 0
            ? ample.Zip(new Recognizer(model).Adapt(ample, fmllr, workers)).ToDictionary()
            : [];
    }
}
