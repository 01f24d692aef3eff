using Sonant.Decoding;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The sampler of Lee and Glass (2012), on one thread. It visits each candidate boundary and draws it with the units on its two
/// sides (eq. 6 and 7), and then each segment's unit (eq. 1 and 2). The weights are integrated out. A new unit is one drawn from
/// the prior, unless one has just lost its last segment (Neal 2000, algorithm 8).
/// </summary>
internal sealed class SingleSiteSampler(GibbsChain chain, SampledUnits sampled, int componentCount, Random random)
{
    private readonly List<UnitHmm> units = sampled.Units;
    private readonly List<int> segmentCounts = sampled.SegmentCounts;
    private readonly Matrix features = new(0, 0);

    // Of the current utterance.
    private readonly Dictionary<int, UnitSegmentScorer> scorers = [];
    private List<AlignedPhone> segments = [];
    private SegmentationCues cues = new([], []);

    /// <summary>Draws every alignment anew, and returns the model that they refer to.</summary>
    public AcousticModel Sweep(AcousticModel model)
    {
        foreach (TrainingUtterance utterance in chain.TrainingSet.Utterances)
        {
            chain.Workers.ThrowIfCancelled();
            utterance.Project(model.FrontEnd.Projection, features.Reshape(utterance.FrameCount, model.Scorer.Dimension).Values);
            (segments, cues) = ([.. utterance.Alignment!.Phones], chain.CuesOf(utterance));
            scorers.Clear();
            for (int frame = 1; frame < utterance.FrameCount; frame++)
            {
                ResampleBoundary(frame);
            }

            for (int index = 0; index < segments.Count; index++)
            {
                ResampleSegments(index, 1, null);
            }

            utterance.Alignment = new Alignment(
                [.. segments], [.. segments.SelectMany(each => ScorerOf(each.Phone).SampleStateEnds(each.Start, each.End, random))]);
        }

        return UnitHmm.ModelWithUnits(model, units);
    }

    private void ResampleBoundary(int frame)
    {
        if (cues.BoundaryLogOdds[frame] > BoundaryPrior.ForbiddenLogOdds)
        {
            int index = segments.FindIndex(segment => segment.End >= frame);
            ResampleSegments(index, segments[index].End == frame ? 2 : 1, frame);
        }
    }

    // Replaces these segments by one, or by two that meet at the cut.
    private void ResampleSegments(int index, int count, int? boundary)
    {
        (int start, int end) = (segments[index].Start, segments[index + count - 1].End);
        int[] removed = [.. segments.GetRange(index, count).Select(segment => segment.Phone)];
        Array.ForEach(removed, unit => segmentCounts[unit]--);
        segments.RemoveRange(index, count);

        int[] used = [.. Enumerable.Range(0, units.Count).Where(unit => segmentCounts[unit] > 0)];
        int[] fresh = AuxiliaryUnits([.. removed.Distinct().Where(unit => segmentCounts[unit] == 0)], boundary is null ? 1 : 2, start, end);
        int[] options = [.. used, .. fresh.Take(1)];
        float[] whole = LogJointProbabilities(options, start, end);
        if (boundary is not int middle || middle - start < UnitHmm.StateCount || end - middle < UnitHmm.StateCount)
        {
            InsertSegment(index, options[random.SampleIndexFromLogs(whole)], start, end);
        }
        else
        {
            SampleOneOrTwoSegments(index, (start, middle, end), used, fresh, whole);
        }

        // The odds of a unit from the prior cover only this stretch.
        Array.ForEach(fresh, unit => scorers.Remove(unit));
    }

    // The second segment's odds depend on the first's unit, which then has one more segment. If that unit is new, the second may
    // have it too, or another new one.
    private void SampleOneOrTwoSegments(int index, (int Start, int Middle, int End) frames, int[] used, int[] auxiliary, float[] unsplitScores)
    {
        (int start, int middle, int end) = frames;
        (int[] options, int[] another) = ([.. used, .. auxiliary.Take(1)], [.. auxiliary.Skip(1)]);
        float[] second = LogJointProbabilities(options, middle, end, 1);
        float afterOld = second.Aggregate(LogDomain.Add);
        float afterNew = LogJointProbabilities([.. used, .. another], middle, end, 1).Aggregate(LogDomain.Zero, LogDomain.Add);
        float Rest(int i) => LogDomain.Add(i < used.Length ? afterOld : afterNew, second[i] - MathF.Log(PriorWeightOf(options[i])));
        IEnumerable<float> divided =
            LogJointProbabilities(options, start, middle).Select((first, i) => first + Rest(i) + cues.BoundaryLogOdds[middle]);
        int choice = random.SampleIndexFromLogs([.. unsplitScores, .. divided]), unit = options[choice % options.Length];
        if (choice < options.Length)
        {
            InsertSegment(index, unit, start, end);
            return;
        }

        options = [.. options, .. segmentCounts[unit] > 0 ? [] : another];
        InsertSegment(index, unit, start, middle);
        InsertSegment(index + 1, options[random.SampleIndexFromLogs(LogJointProbabilities(options, middle, end))], middle, end);
    }

    // Units without segments: first those that were just emptied, then draws from the prior, as far as there is room.
    private int[] AuxiliaryUnits(List<int> emptied, int count, int start, int end)
    {
        for (int unit = PhoneSet.FirstSpeechPhone; emptied.Count < count && unit < UnitHmm.MaxUnitCount; unit++)
        {
            if (unit == units.Count)
            {
                units.Add(units[^1]);
                segmentCounts.Add(0);
            }

            if (segmentCounts[unit] == 0 && !emptied.Contains(unit))
            {
                units[unit] = sampled.Prior.SampleUnit(componentCount, random);
                scorers[unit] = new UnitSegmentScorer(units[unit], features, start, end);
                emptied.Add(unit);
            }
        }

        return [.. emptied];
    }

    // The log probability of each unit and the frames, after so many more segments than there now are.
    private float[] LogJointProbabilities(int[] candidates, int start, int end, int extraSegments = 0)
    {
        float total = segmentCounts.Sum() + extraSegments + (float)chain.Concentration;
        return Array.ConvertAll(candidates, unit => MathF.Log(PriorWeightOf(unit) / total) + ScorerOf(unit).LogLikelihood(start, end));
    }

    private float PriorWeightOf(int unit) => segmentCounts[unit] > 0 ? segmentCounts[unit] : (float)chain.Concentration;

    private void InsertSegment(int index, int unit, int start, int end)
    {
        segments.Insert(index, new AlignedPhone(unit, -1, start, end));
        segmentCounts[unit]++;
    }

    private UnitSegmentScorer ScorerOf(int unit) => scorers.TryGetValue(unit, out UnitSegmentScorer? known)
        ? known
        : scorers[unit] = new UnitSegmentScorer(units[unit], features, 0, features.RowCount, unit == PhoneSet.Silence ? cues.IsQuiet : null);
}
