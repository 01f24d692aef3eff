using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.SemiMarkov;

namespace Sonant.Recognition;

/// <summary>Aligns many utterances with a finished model, and adapts it to them by their transcripts.</summary>
internal sealed class CorpusAlignment(
    IReadOnlyList<(StaticFeatures Features, PhoneTranscript Transcript)> utterances,
    AcousticModel model,
    float beam,
    Workers workers)
{
    public const float DefaultBeam = 200;

    // The beam must hold a path that has just paid for several leaps and a passage, or that waits in a passage while others
    // spend a run of loose words on whatever sounds a little like them.
    private const float LooseBeam = 400, BeamPerLooseWord = 200;

    /// <summary>Each utterance's model after supervised adaptation.</summary>
    public SpeakerModel[] Adapt(
        ModelAdapter adapter, IEnumerable<AdaptationStep> steps, int mostFrames = ModelAdapter.DefaultMaxFrames)
    {
        StaticFeatures[] features = [.. utterances.Select(each => each.Features)];
        return adapter.Adapt(
            features,
            CorpusFeatures.SpeakerChunks(features),
            steps,
            (_, heard, models) => Array.ConvertAll(
                new CorpusAlignment([.. heard.Select(i => utterances[i])], model, beam, workers).Align(models, "Adapting"),
                Evidence),
            workers,
            mostFrames);
    }

    /// <summary>By fMLLR if the model was trained so, and otherwise not at all.</summary>
    public SpeakerModel[] AdaptIfSpeakerAdaptive(ModelAdapter adapter, int mostFrames = ModelAdapter.DefaultMaxFrames) =>
        Adapt(adapter, adapter.IsSpeakerAdaptive ? [AdaptationStep.Fmllr] : [], mostFrames);

    /// <summary>The speaker's scorer if it gives likelihoods, and otherwise the mixtures that are kept beside it.</summary>
    private static GaussianMixtures LikelihoodsOf(SpeakerModel speaker) => speaker.Gaussians;

    /// <summary>Null for each utterance that cannot be aligned. A semi-Markov model has the last word on the times.</summary>
    public Alignment?[] Align(SpeakerModel[] models, string stage, SemiMarkovModel? segmental = null) =>
        Align(models, stage, segmental, (_, alignment, _, _) => alignment);

    /// <summary>
    /// The same, keeping what <paramref name="take"/> makes of an utterance's index and alignment, and of its features and
    /// their likelihoods, which are borrowed.
    /// </summary>
    public T?[] Align<T>(
        SpeakerModel[] models, string stage, SemiMarkovModel? segmental, Func<int, Alignment, Matrix, FrameScores, T> take)
    {
        var results = new T?[utterances.Count];
        var scorers = new BufferPool<SegmentScorer>(() => new SegmentScorer(segmental!));
        models.FirstOrDefault()?.Gaussians.PrecomputeCoefficients(workers);
        workers.Progress.BeginStage(stage, utterances.Sum(each => (double)each.Features.FrameCount));
        workers.ForEach(utterances.Count, () => new Searches(model.Hmms), (index, searches) =>
        {
            Matrix features = searches.Features.Reshape(utterances[index].Features.FrameCount, models[index].Projection.OutputDimension);
            models[index].Projection.Apply(utterances[index].Features.Frames.View, 0, features.Values);
            StateGraph graph = searches.Graph.Load(utterances[index].Transcript);
            searches.Memory.Clear();
            Alignment? alignment = utterances[index].Transcript.LongestUncertainRun is > 0 and var loose
                ? new Trellis(WithPassages(models[index], graph, utterances[index].Transcript), searches.Store)
                    .Align(graph, features.View, Math.Max(beam, LooseBeam + (BeamPerLooseWord * loose)))
                : searches.Trellises.For(models[index].Scorer).Align(graph, features.View, beam);
            if (alignment is not null && segmental is not null)
            {
                SegmentScorer scorer = scorers.Rent();
                alignment = SegmentalAligner.Refine(alignment, scorer.BeginUtterance(features));
                scorers.Return(scorer);
            }

            IStateScorer likelihoods = LikelihoodsOf(models[index]);
            FrameScores scores = likelihoods == models[index].Scorer
                ? searches.Trellises.For(likelihoods).Scores
                : searches.Others.For(likelihoods);
            results[index] = alignment is null ? default : take(index, alignment, features, scores);
            workers.Progress.Advance(features.RowCount);
        });
        return results;
    }

    private GarbageScorer WithPassages(SpeakerModel speaker, StateGraph graph, PhoneTranscript transcript)
    {
        int filler = model.Hmms.FillerState;
        IEnumerable<int> loose =
            from state in graph.States.ToArray()
            where state.TiedState > filler && transcript.Words[state.Word].IsUncertain
            select state.TiedState;
        return new GarbageScorer(LikelihoodsOf(speaker), filler, [.. loose.Distinct()]);
    }

    // The filler's frames could be anything, and so tell nothing of the speaker.
    private Occupancy[] Evidence(Alignment? alignment)
    {
        int filler = model.Hmms.FillerState;
        return Array.FindAll(alignment?.Occupancies(model.Hmms.Tree) ?? [], frame => frame.State != filler);
    }

    private sealed class Searches
    {
        public Searches(HmmSet hmms) =>
            (Graph, Trellises) = (new(hmms), new(scorer => new Trellis(new FrameScores(scorer) { ScoreCache = Memory }, Store)));

        public StateGraph Graph { get; }

        public StateScoreCache Memory { get; } = new();

        public ScorerCache<FrameScores> Others { get; } = new(scorer => new FrameScores(scorer));

        public Matrix Features { get; } = new(0, 0);

        public StructList<float> Store { get; } = new();

        public ScorerCache<Trellis> Trellises { get; }
    }
}
