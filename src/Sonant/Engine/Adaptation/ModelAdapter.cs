using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Lattices;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// Adapts a model to each speaker of a corpus by rounds of fMLLR and MLLR. The caller supplies the state occupancies, which may
/// come from a transcript, a best path or a lattice. Thread-safe.
/// </summary>
/// <remarks>
/// <para>
/// With occupancies from a lattice this is the method of Padmanabhan, Saon and Zweig 2000, "Lattice-based unsupervised MLLR for
/// speaker adaptation". The paper numbers only one equation, and its parts are here:
/// </para>
/// <list type="bullet">
/// <item>
/// Section 2, equation 1, the likelihood that a transform of the means maximises: <see cref="Mllr"/> accumulates its
/// <see cref="RegressionStatistics"/>, and <see cref="TransformSolver.SolveMeanTransform"/> solves them. The paper leaves that
/// solution to Leggetter and Woodland.
/// </item>
/// <item>
/// Section 2, the same sum over the paths of a word graph, language model included: <see cref="LatticeGraph.LinkPosteriors"/>
/// and <see cref="DecodedLattice.Occupancies"/>. Here each link keeps its Viterbi state alignment.
/// </item>
/// <item>
/// Section 3, the MAP lattice: <see cref="WordTraceGraph"/> finds the word traces and their midpoints, and links them. Its word
/// posteriors come from a bigram lattice, in place of forward-backward over the HMM of figure 1. <c>TraceGrammar</c> lets a
/// <see cref="BeamSearch"/> score the links, <see cref="LatticeGraph.PruneByPosterior"/> prunes them, and
/// <see cref="LatticeExpansion"/> expands the result to the full n-gram. <c>UtteranceDecoder</c> runs these steps.
/// </item>
/// <item>
/// Section 4, confidence pruning: <see cref="DecodedLattice.Occupancies"/> applies the threshold on phone posteriors, and
/// <see cref="ComponentPosteriors"/> divides the occupancies that remain among the Gaussians.
/// </item>
/// <item>
/// Section 5, the regression classes: <see cref="ClusterNode.BuildBottomUp"/> clusters the states, and <see cref="Mllr"/> gives
/// a transform to each class with 1500 frames. A state's Gaussians always share a class, whereas the paper clusters them too.
/// The iteration that this section proposes is the loop of <see cref="Adapt"/>.
/// </item>
/// </list>
/// <para>
/// <see cref="Fmllr"/>, <see cref="IdentityPrior"/>, the smaller <see cref="TransformShape"/>s and <see cref="MapAdaptation"/>
/// are not from the paper.
/// </para>
/// </remarks>
internal sealed class ModelAdapter(AcousticModel model)
{
    /// <summary>The default limit on the frames from which one transform is estimated: half an hour.</summary>
    public const int DefaultMaxFrames = 180_000;

    private const int FmllrIterations = 3;

    // The Gaussians of a speaker-adaptively trained (SAT) model are narrow, and need a good transform. With fewer frames than
    // this, its speaker-independent Gaussians do better.
    private const int MinFramesForSatModel = 600;

    private readonly Mllr mllr = new(model.Gaussians, FirstSpeechStateOf(model));
    private readonly Fmllr fmllr = new(model.Gaussians, FirstSpeechStateOf(model));
    private readonly Fmllr speakerIndependentFmllr = new(
        model.SpeakerIndependentGaussians ?? model.Gaussians, FirstSpeechStateOf(model));

    /// <summary>True when the model was trained on features that had each speaker's fMLLR transform.</summary>
    public bool IsSpeakerAdaptive => model.SpeakerIndependentGaussians is not null;

    /// <summary>False for a model that its Gaussians do not score, and that only fMLLR can therefore adapt.</summary>
    public bool SupportsMllr => model.Scorer == model.Gaussians;

    /// <summary>The unadapted model, for a speaker of whom nothing is known.</summary>
    public SpeakerModel SpeakerIndependent { get; } = new(
        model.FrontEnd.Projection,
        model.SpeakerIndependentGaussians ?? model.Gaussians,
        model.SpeakerIndependentGaussians ?? model.Scorer);

    /// <summary>The steps to take with this model when the user asks for some rounds of <paramref name="step"/>.</summary>
    public AdaptationStep[] PlanSteps(AdaptationStep step, int rounds)
    {
        if (!SupportsMllr)
        {
            return [.. Enumerable.Repeat(AdaptationStep.Fmllr, rounds)];
        }

        // A model trained on transformed features needs such a transform before its means are adapted.
        if (step == AdaptationStep.Mllr && IsSpeakerAdaptive)
        {
            return [AdaptationStep.Fmllr, .. Enumerable.Repeat(step, rounds)];
        }

        return [.. Enumerable.Repeat(step, rounds)];
    }

    /// <summary>Takes the steps, each with new occupancies, and returns each utterance's adapted model.</summary>
    /// <param name="utterances">The utterances' features.</param>
    /// <param name="groups">The indices of the utterances in each group that shares a transform, usually a speaker.</param>
    /// <param name="steps">The steps, from <see cref="PlanSteps"/>.</param>
    /// <param name="findOccupancies">
    /// Given the step's number, the indices of some utterances and their models so far, returns those utterances' occupancies.
    /// </param>
    /// <param name="workers">The threads that estimate the groups' transforms.</param>
    /// <param name="maxFrames">A group with more frames than this is represented by a sample of its utterances.</param>
    public SpeakerModel[] Adapt(
        IReadOnlyList<StaticFeatures> utterances,
        int[][] groups,
        IEnumerable<AdaptationStep> steps,
        Func<int, int[], SpeakerModel[], Occupancy[][]> findOccupancies,
        Workers workers,
        int maxFrames = DefaultMaxFrames)
    {
        int[] SampleOf(int[] group) => EvenSpacing.Subsample(group, i => utterances[i].FrameCount, maxFrames);

        SpeakerModel[] models = [.. utterances.Select(_ => SpeakerIndependent)];
        foreach ((int stepNumber, AdaptationStep step) in steps.Index())
        {
            int[][] sampleByGroup = Array.ConvertAll(groups, SampleOf);
            int[] sampled = [.. sampleByGroup.SelectMany(sample => sample)];
            Occupancy[][] occupancies = findOccupancies(stepNumber, sampled, [.. sampled.Select(i => models[i])]);
            Dictionary<int, Occupancy[]> occupanciesByUtterance = sampled.Zip(occupancies).ToDictionary();
            workers.ForEach(groups.Length, group =>
            {
                LabelledFrames[] speech =
                    [.. sampleByGroup[group].Select(i => new LabelledFrames(utterances[i].Frames, occupanciesByUtterance[i]))];
                SpeakerModel current = models[groups[group][0]];
                SpeakerModel adapted = step == AdaptationStep.Mllr ? AdaptMeans(speech, current) : AdaptFeatures(speech, current);
                foreach (int utterance in groups[group])
                {
                    models[utterance] = adapted;
                }
            });
        }

        return models;
    }

    private static int FirstSpeechStateOf(AcousticModel model) => model.Hmms.FillerState + 1;

    private SpeakerModel AdaptMeans(LabelledFrames[] speech, SpeakerModel current)
    {
        // A speaker with too little speech for a SAT model is scored by its speaker-independent Gaussians, which get no MLLR.
        if (current.BaseGaussians != model.Gaussians)
        {
            return current;
        }

        // A SAT model's feature transform came from an earlier pass, so it is estimated again from these better occupancies.
        FeatureProjection projection = IsSpeakerAdaptive
            ? fmllr.Estimate(speech, model.FrontEnd.Projection, current.Projection, FmllrIterations) ?? current.Projection
            : current.Projection;
        Matrix[] meanTransforms = mllr.Estimate(speech, projection, current.Gaussians);
        return new SpeakerModel(projection, model.Gaussians, model.Scorer, meanTransforms);
    }

    private SpeakerModel AdaptFeatures(LabelledFrames[] speech, SpeakerModel current)
    {
        bool hasEnoughForSat = speech.Sum(utterance => utterance.StaticFrames.RowCount) >= MinFramesForSatModel;
        Fmllr estimator = hasEnoughForSat ? fmllr : speakerIndependentFmllr;
        if (estimator.Estimate(speech, model.FrontEnd.Projection, current.Projection, FmllrIterations) is not { } projection)
        {
            return SpeakerIndependent;
        }

        return hasEnoughForSat
            ? new SpeakerModel(projection, model.Gaussians, model.Scorer)
            : new SpeakerModel(projection, SpeakerIndependent.Gaussians, SpeakerIndependent.Scorer);
    }
}
