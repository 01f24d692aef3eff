using Sonant.Acoustics;
using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Segmental;

namespace Sonant.Recognition;

/// <summary>Aligns many utterances with a finished model, and adapts it to them by their transcripts.</summary>
internal sealed class CorpusAlignment(
    IReadOnlyList<(StaticFeatures Features, PhoneTranscript Transcript)> utterances, HmmSet hmms, float beam, Workers workers)
{
    public const float DefaultBeam = 200;

    /// <summary>Each utterance's model after supervised adaptation.</summary>
    public SpeakerModel[] Adapt(ModelAdapter adapter, IEnumerable<AdaptationStep> steps)
    {
        StaticFeatures[] features = [.. utterances.Select(each => each.Features)];
        return adapter.Adapt(
            features,
            ModelAdapter.Groups(features),
            steps,
            (_, models) => [.. Align(models, "Adapting").Select(alignment => alignment?.Occupancies(hmms.Tree) ?? [])],
            workers);
    }

    /// <summary>By fMLLR if the model was trained so, and otherwise not at all.</summary>
    public SpeakerModel[] AdaptIfTrainedSo(ModelAdapter adapter) =>
        Adapt(adapter, adapter.IsSpeakerAdaptive ? [AdaptationStep.Features] : []);

    /// <summary>Null for each utterance that cannot be aligned. A semi-Markov model has the last word on the times.</summary>
    public Alignment?[] Align(SpeakerModel[] models, string stage, SemiMarkovModel? segmental = null)
    {
        var alignments = new Alignment?[utterances.Count];
        var scorers = new Pool<SegmentScorer>(() => new SegmentScorer(segmental!));
        workers.Meter.Begin(stage, utterances.Sum(each => (double)each.Features.Frames.Rows));
        workers.ForEach(utterances.Count, () => new ScorerCache<Trellis>(scorer => new Trellis(scorer)), (index, trellises) =>
        {
            Matrix features = models[index].Projection.Apply(utterances[index].Features.Frames);
            var graph = new StateGraph(utterances[index].Transcript, hmms);
            alignments[index] = trellises.For(models[index].Scorer).Align(graph, features.View, beam);
            if (alignments[index] is { } alignment && segmental is not null)
            {
                SegmentScorer scorer = scorers.Take();
                alignments[index] = SegmentalAlignment.Refine(alignment, scorer.Begin(features));
                scorers.Return(scorer);
            }

            workers.Meter.Advance(features.Rows);
        });
        return alignments;
    }
}
