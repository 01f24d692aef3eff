using Sonant.Adaptation;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using static System.FormattableString;

namespace Sonant.Recognition;

/// <summary>Runs recognition passes over many utterances, and adapts the model to what they find. Thread-safe.</summary>
internal sealed class CorpusRecognition(SearchTask task)
{
    private readonly BufferPool<UtteranceDecoder> decoders = new(() => new UtteranceDecoder(task));

    public SearchTask Task => task;

    /// <summary>Returns each utterance's model after unsupervised adaptation.</summary>
    /// <param name="adapter">The model's adapter.</param>
    /// <param name="utterances">The speech.</param>
    /// <param name="groups">The indices of the utterances that share each transform.</param>
    /// <param name="steps">What each round estimates.</param>
    /// <param name="minPhonePosterior">
    /// The confidence below which a lattice's frames are left out; null to adapt to the best path instead.
    /// </param>
    /// <param name="workers">The threads.</param>
    public SpeakerModel[] Adapt(
        ModelAdapter adapter,
        StaticFeatures[] utterances,
        int[][] groups,
        AdaptationStep[] steps,
        double? minPhonePosterior,
        Workers workers)
    {
        Occupancy[][] FindOccupancies(int step, int[] indices, SpeakerModel[] speakers)
        {
            StaticFeatures[] sample = [.. indices.Select(index => utterances[index])];
            string stage = Invariant($"Adapting, pass {step + 1} of {steps.Length}");
            return RunPass(stage, sample, workers, (decoder, i) => minPhonePosterior is { } threshold
                ? decoder.Lattice(sample[i], speakers[i], task.AdaptationBeams).Occupancies(threshold)
                : decoder.BestPath(sample[i], speakers[i], task.AdaptationBeams).Occupancies());
        }

        return adapter.Adapt(utterances, groups, steps, FindOccupancies, workers);
    }

    /// <summary>
    /// Returns what <paramref name="decode"/> gives for each utterance's index. The utterances are taken speaker by speaker, so
    /// that few adapted models are in use at once.
    /// </summary>
    public T[] RunPass<T>(string stage, StaticFeatures[] utterances, Workers workers, Func<UtteranceDecoder, int, T> decode)
    {
        var results = new T[utterances.Length];
        int[] order = [.. CorpusFeatures.SpeakerChunks(utterances).SelectMany(indices => indices)];
        workers.Progress.BeginStage(stage, utterances.Sum(utterance => (double)utterance.FrameCount));
        workers.ForEach(order.Length, decoders, (job, decoder) =>
        {
            int index = order[job];
            results[index] = decode(decoder, index);
            workers.Progress.Advance(utterances[index].FrameCount);
        });
        return results;
    }
}
