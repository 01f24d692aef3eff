using System.Numerics.Tensors;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>The parameters of the units in use, drawn given all the segments.</summary>
/// <param name="Units">Silence and the filler come first.</param>
/// <param name="SegmentCounts">Each one's segments. Silence has one more if there are pauses, so that it never dies out.</param>
/// <param name="Prior">For new units.</param>
/// <param name="LogLikelihoodPerFrame">Of a frame in its state, on average, under the parameters before these.</param>
internal sealed record SampledUnits(List<UnitHmm> Units, List<int> SegmentCounts, UnitPrior Prior, double LogLikelihoodPerFrame);

/// <summary>
/// The state of a Markov chain over units, and the step that all samplers share. The segments and their states are the
/// utterances' alignments; the parameters are a model.
/// </summary>
internal sealed class GibbsChain(TrainingSet set, IReadOnlyDictionary<TrainingUtterance, SegmentationCues> cues, Workers workers)
{
    private readonly bool hasPauses = set.Utterances.Any(utterance => cues[utterance].IsQuiet.Contains(true));

    /// <summary>γ of the Dirichlet process.</summary>
    public double Concentration { get; init; } = 1;

    public TrainingSet TrainingSet => set;

    public Workers Workers => workers;

    public IEnumerable<AlignedPhone> Segments => set.Utterances.SelectMany(utterance => utterance.Alignment?.Phones ?? []);

    /// <summary>The units that have segments, without silence.</summary>
    public int UnitCount => Segments.Select(segment => segment.Phone).Distinct().Count(unit => unit >= PhoneSet.FirstSpeechPhone);

    public SegmentationCues CuesOf(TrainingUtterance utterance) => cues[utterance];

    /// <summary>
    /// Draws each frame's component, and then every unit's parameters. Units without segments are dropped, and the others are
    /// numbered anew, the commonest first.
    /// </summary>
    public SampledUnits SampleUnits(AcousticModel model, Random random)
    {
        GaussianStatistics statistics = ExpectationStep.Run(set, model, OccupancySource.Stored, workers, work: 0, seed: random.Next());
        var all = new DiagonalMoments(model.Scorer.Dimension);
        foreach (int state in Enumerable.Range(0, model.Scorer.StateCount).Where(state => state != model.Hmms.FillerState))
        {
            for (Span<double> rest = statistics.MomentsOfState(state); !rest.IsEmpty; rest = rest[all.Totals.Length..])
            {
                TensorPrimitives.Add(all.Totals, rest[..all.Totals.Length], all.Totals);
            }
        }

        var counts = new int[model.Hmms.Phones.Count];
        counts[PhoneSet.Silence] = hasPauses ? 1 : 0;
        foreach (AlignedPhone segment in Segments)
        {
            counts[segment.Phone]++;
        }

        int[] kept =
        [
            PhoneSet.Silence, PhoneSet.Filler,
            .. Enumerable.Range(0, counts.Length).Skip(PhoneSet.FirstSpeechPhone).Where(unit => counts[unit] > 0)
                .OrderByDescending(unit => counts[unit]),
        ];
        RenumberUnits([.. counts.Select((_, unit) => Array.IndexOf(kept, unit))]);
        var prior = new UnitPrior(all);
        int[] StatesOf(int unit) => [.. Enumerable.Range(0, UnitHmm.StateCount).Select(at => model.Hmms.Tree.StateOf(0, unit, 0, at))];
        return new SampledUnits(
            [.. kept.Select(unit => prior.SampleUnit(statistics, StatesOf(unit), random))],
            [.. kept.Select(unit => counts[unit])],
            prior,
            statistics.LogLikelihood / statistics.TotalOccupancy);
    }

    private void RenumberUnits(int[] newIds)
    {
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            if (utterance.Alignment is { } path)
            {
                utterance.Alignment =
                    path with { Phones = [.. path.Phones.Select(each => each with { Phone = newIds[each.Phone] })] };
            }
        }
    }
}
