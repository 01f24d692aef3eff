using System.Numerics.Tensors;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The Markov chain that discovers phone-like units in untranscribed speech, under a Dirichlet process mixture of HMMs. The
/// segments, their units and their states are kept as the utterances' alignments, and the units' parameters as an
/// <see cref="AcousticModel"/>. Each iteration calls <see cref="SampleUnits"/> to draw the parameters given the alignments, and
/// then a sampler to draw the alignments given the parameters.
/// </summary>
/// <remarks>
/// <para>This folder implements Lee and Glass 2012, "A Nonparametric Bayesian Approach to Acoustic Model Discovery":</para>
/// <list type="bullet">
/// <item>Eq. 1 and 2, a segment's unit, and eq. 6 and 7 with figure 3, a boundary: <see cref="SingleSiteSampler"/>.</item>
/// <item>Eq. 3, the state of each frame: <see cref="UnitSegmentScorer.SampleStateEnds"/>.</item>
/// <item>Eq. 4, the mixture component of each frame: <see cref="SampleUnits"/>.</item>
/// <item>Eq. 5, the mixture weights, the unnumbered updates of the Gaussians and transitions that follow it, and the
/// hyperparameters of table 1: <see cref="UnitPrior"/>.</item>
/// <item>The heuristic elimination of boundaries: <see cref="BoundaryPrior"/>, through <see cref="SegmentationCues"/>.</item>
/// </list>
/// <para>We depart from the paper as follows:</para>
/// <list type="bullet">
/// <item>The default sampler is <see cref="BlockedSampler"/>, which draws a whole utterance at once and is much quicker. It can
/// use a bigram of units, and <see cref="SplitMergeSampler"/> splits and merges units between its sweeps.</item>
/// <item>A unit skips no states, so a segment has at least three frames. The states of a segment are drawn jointly, and not one
/// frame at a time.</item>
/// <item>Silence is a unit apart, which gains <see cref="SegmentationCues.SilenceBonus"/> in pauses.</item>
/// <item>The prior odds of a candidate boundary may depend on the spectral change there, where the paper has even odds.</item>
/// <item>There are at most <see cref="UnitHmm.MaxUnitCount"/> units.</item>
/// </list>
/// </remarks>
internal sealed class GibbsChain(TrainingSet set, IReadOnlyDictionary<TrainingUtterance, SegmentationCues> cues, Workers workers)
{
    private readonly bool hasPauses = set.Utterances.Any(utterance => cues[utterance].IsQuiet.Contains(true));

    /// <summary>The concentration of the Dirichlet process (the paper's γ). A larger value favours more units.</summary>
    public double Concentration { get; init; } = 1;

    public TrainingSet TrainingSet => set;

    public Workers Workers => workers;

    /// <summary>The current segments of all utterances. The phone of a segment is its unit.</summary>
    public IEnumerable<AlignedPhone> Segments => set.Utterances.SelectMany(utterance => utterance.Alignment?.Phones ?? []);

    /// <summary>The number of speech units that have segments.</summary>
    public int UnitCount => Segments.Select(segment => segment.Phone).Distinct().Count(unit => unit >= PhoneSet.FirstSpeechPhone);

    public SegmentationCues CuesOf(TrainingUtterance utterance) => cues[utterance];

    /// <summary>
    /// Draws each frame's mixture component, and then every unit's parameters. Units without segments are dropped. The others are
    /// renumbered, the commonest first, both in the result and in the utterances' alignments.
    /// </summary>
    public SampledUnits SampleUnits(AcousticModel model, Random random)
    {
        // Given a seed, the E-step assigns each frame to one sampled component instead of sharing it among them.
        GaussianStatistics statistics =
            ExpectationStep.Run(set, model, OccupancySource.Stored, workers, work: 0, seed: random.Next());
        var prior = new UnitPrior(GlobalMoments(model, statistics));

        int[] segmentCounts = CountSegments(model.Hmms.Phones.Count);
        IEnumerable<int> speechUnits = Enumerable.Range(0, segmentCounts.Length).Skip(PhoneSet.FirstSpeechPhone);
        int[] keptUnits =
        [
            PhoneSet.Silence,
            PhoneSet.Filler,
            .. speechUnits.Where(unit => segmentCounts[unit] > 0).OrderByDescending(unit => segmentCounts[unit]),
        ];
        RenumberUnits(newIds: [.. segmentCounts.Select((_, unit) => Array.IndexOf(keptUnits, unit))]);

        int[] StatesOf(int unit) =>
            [.. Enumerable.Range(0, UnitHmm.StateCount).Select(position => model.Hmms.Tree.StateOf(0, unit, 0, position))];

        return new SampledUnits(
            [.. keptUnits.Select(unit => prior.SampleUnit(statistics, StatesOf(unit), random))],
            [.. keptUnits.Select(unit => segmentCounts[unit])],
            prior,
            statistics.LogLikelihood / statistics.TotalOccupancy);
    }

    // Sums the moments of every component of every state but the filler's.
    private static DiagonalMoments GlobalMoments(AcousticModel model, GaussianStatistics statistics)
    {
        var global = new DiagonalMoments(model.Scorer.Dimension);
        int momentsLength = global.Totals.Length;
        foreach (int state in Enumerable.Range(0, model.Scorer.StateCount).Where(state => state != model.Hmms.FillerState))
        {
            ReadOnlySpan<double> stateMoments = statistics.MomentsOfState(state);
            for (int offset = 0; offset < stateMoments.Length; offset += momentsLength)
            {
                TensorPrimitives.Add(global.Totals, stateMoments.Slice(offset, momentsLength), global.Totals);
            }
        }

        return global;
    }

    private int[] CountSegments(int unitCount)
    {
        var counts = new int[unitCount];
        if (hasPauses)
        {
            // One extra segment keeps silence from dying out.
            counts[PhoneSet.Silence] = 1;
        }

        foreach (AlignedPhone segment in Segments)
        {
            counts[segment.Phone]++;
        }

        return counts;
    }

    private void RenumberUnits(int[] newIds)
    {
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            if (utterance.Alignment is { } alignment)
            {
                AlignedPhone[] segments = [.. alignment.Phones.Select(segment => segment with { Phone = newIds[segment.Phone] })];
                utterance.Alignment = alignment with { Phones = segments };
            }
        }
    }
}
