using Sonant.Adaptation;
using Sonant.Execution;
using Sonant.Features;

namespace Sonant.Recognition;

/// <summary>Runs passes of a search over many utterances, and adapts the model to what they find. Thread-safe.</summary>
internal sealed class CorpusRecognition(SearchTask task)
{
    private readonly BufferPool<UtteranceDecoder> decoders = new(() => new UtteranceDecoder(task));

    public SearchTask Task => task;

    /// <summary>Each utterance's model after unsupervised adaptation.</summary>
    /// <param name="adapter">The model's adapter.</param>
    /// <param name="utterances">The speech.</param>
    /// <param name="groups">Which utterances share a transform.</param>
    /// <param name="steps">What each round estimates.</param>
    /// <param name="threshold">The least phone posterior that counts in a lattice; null to use the best path instead.</param>
    /// <param name="workers">The threads.</param>
    public SpeakerModel[] Adapt(
        ModelAdapter adapter,
        StaticFeatures[] utterances,
        int[][] groups,
        AdaptationStep[] steps,
        double? threshold,
        Workers workers) =>
        adapter.Adapt(
            utterances,
            groups,
            steps,
            (step, heard, models) => RunPass(
                FormattableString.Invariant($"Adapting, pass {step + 1} of {steps.Length}"),
                [.. heard.Select(i => utterances[i])],
                workers,
                (decoder, i) => threshold is { } least
                    ? decoder.Lattice(utterances[heard[i]], models[i], task.AdaptationBeams).Occupancies(least)
                    : decoder.BestPath(utterances[heard[i]], models[i], task.AdaptationBeams).Occupancies()),
            workers);

    /// <summary>The result of <paramref name="decode"/> for each utterance. They are taken speaker by speaker.</summary>
    public T[] RunPass<T>(string stage, StaticFeatures[] utterances, Workers workers, Func<UtteranceDecoder, int, T> decode)
    {
        var results = new T[utterances.Length];
        int[] order = [.. CorpusFeatures.SpeakerChunks(utterances).SelectMany(group => group)];
        workers.Progress.BeginStage(stage, utterances.Sum(each => (double)each.FrameCount));
        workers.ForEach(order.Length, decoders, (job, decoder) =>
        {
            results[order[job]] = decode(decoder, order[job]);
            workers.Progress.Advance(utterances[order[job]].FrameCount);
        });
        return results;
    }
}
