using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The Gibbs sampler of Lee and Glass 2012, which runs on one thread. In each utterance it redraws every candidate boundary
/// together with the units on its two sides (eq. 6 and 7), then every segment's unit (eq. 1 and 2), and then the states.
/// </summary>
/// <remarks>
/// The units' weights are integrated out, so a unit's prior probability is proportional to its number of segments, and that of a
/// new unit to the concentration. The new unit is represented by an auxiliary unit: one that has just lost its last segment, or
/// else a draw from the prior (Neal 2000, algorithm 8).
/// </remarks>
/// <param name="chain">The utterances and their cues.</param>
/// <param name="sampled">The current units and their counts, which the sweep updates in place.</param>
/// <param name="componentCount">The number of Gaussians in each state of a new unit.</param>
/// <param name="random">The generator for every draw.</param>
internal sealed class SingleSiteSampler(GibbsChain chain, SampledUnits sampled, int componentCount, Random random)
{
    private readonly List<UnitHmm> units = sampled.Units;
    private readonly List<int> segmentCounts = sampled.SegmentCounts;

    // These four fields describe the current utterance.
    private readonly Matrix features = new(0, 0);
    private readonly Dictionary<int, UnitSegmentScorer> scorersByUnit = [];
    private List<AlignedPhone> segments = [];
    private SegmentationCues cues = new([], []);

    /// <summary>Redraws every utterance's alignment, and returns the model whose units the new alignments refer to.</summary>
    public AcousticModel Sweep(AcousticModel model)
    {
        foreach (TrainingUtterance utterance in chain.TrainingSet.Utterances)
        {
            chain.Workers.ThrowIfCancelled();
            features.Reshape(utterance.FrameCount, model.Scorer.Dimension);
            utterance.Project(model.FrontEnd.Projection, features.Values);
            segments = [.. utterance.Alignment!.Phones];
            cues = chain.CuesOf(utterance);
            scorersByUnit.Clear();

            for (int frame = 1; frame < utterance.FrameCount; frame++)
            {
                if (cues.BoundaryLogOdds[frame] > BoundaryPrior.ForbiddenLogOdds)
                {
                    ResampleBoundary(frame);
                }
            }

            for (int index = 0; index < segments.Count; index++)
            {
                ResampleSegments(index, count: 1, boundary: null);
            }

            int[] stateEnds =
                [.. segments.SelectMany(segment => ScorerOf(segment.Phone).SampleStateEnds(segment.Start, segment.End, random))];
            utterance.Alignment = new Alignment([.. segments], stateEnds);
        }

        return UnitHmm.ModelWithUnits(model, units);
    }

    // Redraws the segment that spans this frame boundary or, if two segments meet there, both of them.
    private void ResampleBoundary(int frame)
    {
        int index = segments.FindIndex(segment => segment.End >= frame);
        int count = segments[index].End == frame ? 2 : 1;
        ResampleSegments(index, count, frame);
    }

    // Replaces count segments, from index on, by one new segment or by two that meet at the boundary.
    private void ResampleSegments(int index, int count, int? boundary)
    {
        int start = segments[index].Start;
        int end = segments[index + count - 1].End;
        List<int> emptiedUnits = RemoveSegments(index, count);

        // Each of the new segments may need a new unit.
        int[] usedUnits = [.. Enumerable.Range(0, units.Count).Where(unit => segmentCounts[unit] > 0)];
        int[] auxiliaryUnits = AuxiliaryUnits(emptiedUnits, count: boundary is null ? 1 : 2, start, end);
        if (boundary is int middle && middle - start >= UnitHmm.StateCount && end - middle >= UnitHmm.StateCount)
        {
            SampleOneOrTwoSegments(index, start, middle, end, usedUnits, auxiliaryUnits);
        }
        else
        {
            SampleSegment(index, [.. usedUnits, .. auxiliaryUnits.Take(1)], start, end);
        }

        // The scorer of a unit from the prior covers only these frames, so it cannot be reused.
        foreach (int unit in auxiliaryUnits)
        {
            scorersByUnit.Remove(unit);
        }
    }

    // Draws one of the candidate units for the frames, and inserts their segment.
    private void SampleSegment(int index, int[] candidates, int start, int end)
    {
        int choice = random.SampleIndexFromLogs(LogJointProbabilities(candidates, start, end));
        InsertSegment(index, candidates[choice], start, end);
    }

    // Draws the boundary jointly with the unit of the first segment, or of the only one. If there is a boundary, the unit of the
    // second segment is drawn after that.
    private void SampleOneOrTwoSegments(int index, int start, int middle, int end, int[] usedUnits, int[] auxiliaryUnits)
    {
        int[] candidates = [.. usedUnits, .. auxiliaryUnits.Take(1)];
        int[] secondAuxiliary = [.. auxiliaryUnits.Skip(1)];
        float[] unsplitScores = LogJointProbabilities(candidates, start, end);
        float[] firstScores = LogJointProbabilities(candidates, start, middle);

        // The second segment's unit is summed out. If the first segment takes a new unit, the second may take another new one.
        float[] secondScores = LogJointProbabilities(candidates, middle, end, extraSegments: 1);
        float secondTotalAfterUsed = secondScores.Aggregate(LogDomain.Add);
        float secondTotalAfterNew = LogJointProbabilities([.. usedUnits, .. secondAuxiliary], middle, end, extraSegments: 1)
            .Aggregate(LogDomain.Zero, LogDomain.Add);
        var splitScores = new float[candidates.Length];
        for (int i = 0; i < candidates.Length; i++)
        {
            // The first segment adds 1 to its unit's count, which gives the second an extra term (the δ of figure 3).
            float sameUnitTerm = secondScores[i] - MathF.Log(PriorWeightOf(candidates[i]));
            float secondTotal = LogDomain.Add(i < usedUnits.Length ? secondTotalAfterUsed : secondTotalAfterNew, sameUnitTerm);
            splitScores[i] = firstScores[i] + secondTotal + cues.BoundaryLogOdds[middle];
        }

        int choice = random.SampleIndexFromLogs([.. unsplitScores, .. splitScores]);
        if (choice < candidates.Length)
        {
            InsertSegment(index, candidates[choice], start, end);
            return;
        }

        int firstUnit = candidates[choice - candidates.Length];
        int[] secondCandidates = segmentCounts[firstUnit] > 0 ? candidates : [.. candidates, .. secondAuxiliary];
        InsertSegment(index, firstUnit, start, middle);
        SampleSegment(index + 1, secondCandidates, middle, end);
    }

    // Returns count units without segments, or fewer at the limit on units. The emptied units come first. The rest are drawn from
    // the prior into free ids, with scorers for the frames from start to end.
    private int[] AuxiliaryUnits(List<int> emptiedUnits, int count, int start, int end)
    {
        List<int> auxiliary = [.. emptiedUnits];
        for (int unit = PhoneSet.FirstSpeechPhone; auxiliary.Count < count && unit < UnitHmm.MaxUnitCount; unit++)
        {
            bool isNewId = unit == units.Count;
            if (!isNewId && (segmentCounts[unit] > 0 || auxiliary.Contains(unit)))
            {
                continue;
            }

            UnitHmm drawn = sampled.Prior.SampleUnit(componentCount, random);
            if (isNewId)
            {
                units.Add(drawn);
                segmentCounts.Add(0);
            }
            else
            {
                units[unit] = drawn;
            }

            scorersByUnit[unit] = new UnitSegmentScorer(drawn, features, start, end);
            auxiliary.Add(unit);
        }

        return [.. auxiliary];
    }

    // For each candidate unit, the log of its prior probability times its likelihood of the frames (eq. 1 and 2). The prior's
    // denominator counts extraSegments more segments than there are now.
    private float[] LogJointProbabilities(int[] candidates, int start, int end, int extraSegments = 0)
    {
        float totalWeight = segmentCounts.Sum() + extraSegments + (float)chain.Concentration;
        return Array.ConvertAll(
            candidates, unit => MathF.Log(PriorWeightOf(unit) / totalWeight) + ScorerOf(unit).LogLikelihood(start, end));
    }

    private float PriorWeightOf(int unit) => segmentCounts[unit] > 0 ? segmentCounts[unit] : (float)chain.Concentration;

    // Returns the units that have lost their last segment.
    private List<int> RemoveSegments(int index, int count)
    {
        List<int> emptiedUnits = [];
        foreach (AlignedPhone segment in segments.GetRange(index, count))
        {
            segmentCounts[segment.Phone]--;
            if (segmentCounts[segment.Phone] == 0)
            {
                emptiedUnits.Add(segment.Phone);
            }
        }

        segments.RemoveRange(index, count);
        return emptiedUnits;
    }

    private void InsertSegment(int index, int unit, int start, int end)
    {
        segments.Insert(index, new AlignedPhone(unit, Word: -1, start, end));
        segmentCounts[unit]++;
    }

    private UnitSegmentScorer ScorerOf(int unit)
    {
        if (!scorersByUnit.TryGetValue(unit, out UnitSegmentScorer? scorer))
        {
            bool[]? isQuiet = unit == PhoneSet.Silence ? cues.IsQuiet : null;
            scorer = new UnitSegmentScorer(units[unit], features, 0, features.RowCount, isQuiet);
            scorersByUnit[unit] = scorer;
        }

        return scorer;
    }
}
