using Sonant.Adaptation;
using Sonant.Execution;
using Sonant.Features;

namespace Sonant.Recognition;

/// <summary>Runs passes of a search over many utterances, and adapts the model to what they find. Thread-safe.</summary>
internal sealed class CorpusRecognition(SearchTask task)
{
    private readonly Pool<UtteranceDecoder> decoders = new(() => new UtteranceDecoder(task));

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
            (step, heard, models) => Pass(
                FormattableString.Invariant($"Adapting, pass {step + 1} of {steps.Length}"),
                [.. heard.Select(i => utterances[i])],
                workers,
                (decoder, i) => threshold is { } least
                    ? decoder.Lattice(utterances[heard[i]], models[i], task.QuickLimits).Occupancies(least)
                    : decoder.BestPath(utterances[heard[i]], models[i], task.QuickLimits).Occupancies()),
            workers);

    /// <summary>The result of <paramref name="decode"/> for each utterance. They are taken speaker by speaker.</summary>
    public T[] Pass<T>(string stage, StaticFeatures[] utterances, Workers workers, Func<UtteranceDecoder, int, T> decode)
    {
        var results = new T[utterances.Length];
        int[] order = [.. CorpusFeatures.Runs(utterances).SelectMany(group => group)];
        workers.Meter.Begin(stage, utterances.Sum(each => (double)each.Count));
        workers.ForEach(order.Length, decoders, (job, decoder) =>
        {
            results[order[job]] = decode(decoder, order[job]);
            workers.Meter.Advance(utterances[order[job]].Count);
        });
        return results;
    }
}
