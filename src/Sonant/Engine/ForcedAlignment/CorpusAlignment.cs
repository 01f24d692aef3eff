using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Recognition;

namespace Sonant.ForcedAlignment;

/// <summary>Moves the phone boundaries of an HMM's alignment, given the utterance's features. Thread-safe.</summary>
internal delegate Alignment AlignmentRefiner(Alignment alignment, Matrix features);

/// <summary>Makes the result for one aligned utterance. The features and the scores are valid only during the call.</summary>
/// <param name="index">The utterance's index.</param>
/// <param name="alignment">Its alignment.</param>
/// <param name="features">Its features, after the speaker's transform.</param>
/// <param name="likelihoods">Scores those features with the speaker's Gaussians.</param>
internal delegate T AlignmentConsumer<T>(int index, Alignment alignment, Matrix features, FrameScores likelihoods);

/// <summary>Aligns many utterances with a trained model, and adapts the model to them by their transcripts.</summary>
internal sealed class CorpusAlignment(
    IReadOnlyList<(StaticFeatures Features, PhoneTranscript Transcript)> utterances,
    AcousticModel model,
    float beam,
    Workers workers)
{
    /// <summary>In natural-log likelihood.</summary>
    public const float DefaultBeam = 200;

    // A transcript with uncertain words needs a wider beam. The right path may just have taken the penalties for several skips
    // and for untranscribed speech, while competitors gain by matching each uncertain word to anything that resembles it.
    private const float UncertainBeam = 400, BeamPerUncertainWord = 200;

    /// <summary>Applied to each alignment after the search, if set.</summary>
    public AlignmentRefiner? Refiner { get; init; }

    /// <summary>Returns each utterance's model after supervised adaptation.</summary>
    public SpeakerModel[] Adapt(
        ModelAdapter adapter, IEnumerable<AdaptationStep> steps, int maxFrames = ModelAdapter.DefaultMaxFrames)
    {
        Occupancy[][] FindOccupancies(int step, int[] indices, SpeakerModel[] speakers)
        {
            var sample = new CorpusAlignment([.. indices.Select(index => utterances[index])], model, beam, workers);
            return Array.ConvertAll(sample.Align(speakers, "Adapting"), OccupanciesWithoutFiller);
        }

        StaticFeatures[] features = [.. utterances.Select(utterance => utterance.Features)];
        return adapter.Adapt(features, CorpusFeatures.SpeakerChunks(features), steps, FindOccupancies, workers, maxFrames);
    }

    /// <summary>Adapts a speaker-adaptive model by fMLLR, and returns any other model unadapted for each utterance.</summary>
    public SpeakerModel[] AdaptIfSpeakerAdaptive(ModelAdapter adapter, int maxFrames = ModelAdapter.DefaultMaxFrames)
    {
        AdaptationStep[] steps = adapter.IsSpeakerAdaptive ? [AdaptationStep.Fmllr] : [];
        return Adapt(adapter, steps, maxFrames);
    }

    /// <summary>Returns each utterance's alignment, or null if it cannot be aligned.</summary>
    public Alignment?[] Align(SpeakerModel[] speakers, string stage) => Align(speakers, stage, (_, alignment, _, _) => alignment);

    /// <summary>Returns what <paramref name="consume"/> makes of each alignment, or the default where there is none.</summary>
    public T?[] Align<T>(SpeakerModel[] speakers, string stage, AlignmentConsumer<T> consume)
    {
        var results = new T?[utterances.Count];
        speakers.FirstOrDefault()?.Gaussians.PrecomputeCoefficients(workers);
        workers.Progress.BeginStage(stage, utterances.Sum(utterance => (double)utterance.Features.FrameCount));
        workers.ForEach(utterances.Count, () => new Workspace(model.Hmms), (index, workspace) =>
        {
            (StaticFeatures statics, PhoneTranscript transcript) = utterances[index];
            SpeakerModel speaker = speakers[index];
            Matrix features = workspace.Features.Reshape(statics.FrameCount, speaker.Projection.OutputDimension);
            speaker.Projection.Apply(statics.Frames.View, 0, features.Values);
            if (Search(transcript, features, speaker, workspace) is { } found)
            {
                Alignment alignment = Refiner?.Invoke(found, features) ?? found;
                results[index] = consume(index, alignment, features, workspace.LikelihoodsOf(speaker));
            }

            workers.Progress.Advance(features.RowCount);
        });
        return results;
    }

    private Alignment? Search(PhoneTranscript transcript, Matrix features, SpeakerModel speaker, Workspace workspace)
    {
        StateGraph graph = workspace.Graph.Load(transcript);
        workspace.ScoreCache.Clear();
        int uncertainRun = transcript.LongestUncertainRun;
        if (uncertainRun == 0 && !transcript.HasTimePriors)
        {
            return workspace.Trellises.For(speaker.Scorer).Align(graph, features.View, beam);
        }

        var trellis = new Trellis(CreateGarbageScorer(speaker, graph, transcript), workspace.TrellisStorage);
        return trellis.Align(graph, features.View, Math.Max(beam, UncertainBeam + (BeamPerUncertainWord * uncertainRun)));
    }

    // The filler then matches untranscribed speech, and competes with the states of the words that it may stand beside.
    private GarbageScorer CreateGarbageScorer(SpeakerModel speaker, StateGraph graph, PhoneTranscript transcript)
    {
        int fillerState = model.Hmms.FillerState;
        IEnumerable<int> competingStates =
            from state in graph.States.ToArray()
            where state.TiedState > fillerState && (transcript.HasTimePriors || transcript.Words[state.Word].IsUncertain)
            select state.TiedState;
        return new GarbageScorer(speaker.Gaussians, fillerState, [.. competingStates.Distinct()]);
    }

    // The filler's frames could be any sound, and so tell nothing of the speaker.
    private Occupancy[] OccupanciesWithoutFiller(Alignment? alignment)
    {
        int fillerState = model.Hmms.FillerState;
        Occupancy[] occupancies = alignment?.Occupancies(model.Hmms.Tree) ?? [];
        return Array.FindAll(occupancies, occupancy => occupancy.State != fillerState);
    }

    /// <summary>One thread's buffers.</summary>
    private sealed class Workspace
    {
        private readonly ScorerCache<FrameScores> companionScores = new(scorer => new FrameScores(scorer));

        public Workspace(HmmSet hmms)
        {
            Graph = new StateGraph(hmms);
            Trellises = new(scorer => new Trellis(new FrameScores(scorer) { ScoreCache = ScoreCache }, TrellisStorage));
        }

        public StateGraph Graph { get; }

        public Matrix Features { get; } = new(0, 0);

        public StateScoreCache ScoreCache { get; } = new();

        public StructList<float> TrellisStorage { get; } = new();

        public ScorerCache<Trellis> Trellises { get; }

        // When the Gaussians did the search too, the scores that it cached are used again.
        public FrameScores LikelihoodsOf(SpeakerModel speaker)
        {
            GaussianMixtures gaussians = speaker.Gaussians;
            return gaussians == speaker.Scorer ? Trellises.For(gaussians).Scores : companionScores.For(gaussians);
        }
    }
}
