namespace Sonant.Evaluation;

/// <summary>The frames that one unit shares with one phone of the reference.</summary>
internal sealed record UnitOverlap(string Unit, string Phone, long FrameCount);

/// <summary>How well discovered units follow the phones of a reference. Rates are percentages.</summary>
/// <param name="ReferenceBoundaryCount">The changes of label in the reference.</param>
/// <param name="ProposedBoundaryCount">Those in the hypothesis.</param>
/// <param name="MatchedBoundaryCount">The pairs of the two that lie within 20 ms, each boundary in at most one.</param>
/// <param name="Overlaps">The unit-to-phone table, without its empty cells; the largest first.</param>
/// <param name="Coverage">What was scored.</param>
internal sealed record UnitDiscoveryScore(int ReferenceBoundaryCount, int ProposedBoundaryCount, int MatchedBoundaryCount, IReadOnlyList<UnitOverlap> Overlaps, Coverage Coverage)
{
    private const int ToleranceFrames = 2;

    /// <summary>The share of the proposed boundaries that are right.</summary>
    public double Precision => 100.0 * MatchedBoundaryCount / Math.Max(1, ProposedBoundaryCount);

    /// <summary>The share of the reference's boundaries that are found.</summary>
    public double Recall => 100.0 * MatchedBoundaryCount / ReferenceBoundaryCount;

    /// <summary>The harmonic mean of precision and recall.</summary>
    public double FScore => 200.0 * MatchedBoundaryCount / (ReferenceBoundaryCount + ProposedBoundaryCount);

    /// <summary>Like <see cref="FScore"/>, but too many boundaries cost more (Räsänen, Laine and Altosaar 2009).</summary>
    public double RValue
    {
        get
        {
            (double missed, double excess) = (100 - Recall, 100.0 * (ProposedBoundaryCount - ReferenceBoundaryCount) / ReferenceBoundaryCount);
            return 100 - ((double.Hypot(missed, excess) + (Math.Abs(missed + excess) / Math.Sqrt(2))) / 2);
        }
    }

    /// <summary>The mutual information of a frame's unit and phone, over the mean of their entropies.</summary>
    public double NormalizedMutualInformation
    {
        get
        {
            double apart = Entropy(each => each.Unit) + Entropy(each => each.Phone);
            return 200 * (apart - Entropy(each => each)) / apart;
        }
    }

    /// <summary>The share of frames that have their unit's commonest phone.</summary>
    public double Purity =>
        100.0 * Overlaps.DistinctBy(each => each.Unit).Sum(each => each.FrameCount) / Overlaps.Sum(each => each.FrameCount);

    /// <summary>The number of labels in the hypothesis, silence included.</summary>
    public int UnitCount => Overlaps.DistinctBy(each => each.Unit).Count();

    internal static UnitDiscoveryScore Compute(UtterancePairing pairing, ScoringOptions options)
    {
        Dictionary<(string Unit, string Phone), long> table = [];
        (int boundaries, int proposed, int found) = (0, 0, 0);
        foreach (UtterancePair pair in pairing.Pairs.Where(pair => pair.Reference.Intervals.Count > 0))
        {
            (List<long> real, List<long> guessed, LabelPairRun? before) = ([], [], null);
            foreach (LabelPairRun stretch in FrameCounter.RunsWithinReference(pair, options))
            {
                table[(stretch.Hypothesis, stretch.Reference)] =
                    table.GetValueOrDefault((stretch.Hypothesis, stretch.Reference)) + stretch.EndFrame - stretch.StartFrame;
                real.AddRange(before is null || before.Reference == stretch.Reference ? [] : [stretch.StartFrame]);
                guessed.AddRange(before is null || before.Hypothesis == stretch.Hypothesis ? [] : [stretch.StartFrame]);
                before = stretch;
            }

            (boundaries, proposed, found) = (boundaries + real.Count, proposed + guessed.Count, found + CountMatchedBoundaries(real, guessed));
        }

        UnitOverlap[] overlaps =
        [
            .. table.Select(cell => new UnitOverlap(cell.Key.Unit, cell.Key.Phone, cell.Value))
                .OrderByDescending(each => each.FrameCount),
        ];
        return boundaries > 0
            ? new UnitDiscoveryScore(boundaries, proposed, found, overlaps, pairing.Coverage)
            : throw Scoring.NothingToScoreError(options);
    }

    // On a line, pairing the earliest that can be paired gives the most pairs.
    private static int CountMatchedBoundaries(List<long> reference, List<long> proposed)
    {
        int pairs = 0;
        for (int i = 0, j = 0; i < reference.Count && j < proposed.Count;)
        {
            long gap = proposed[j] - reference[i];
            pairs += Math.Abs(gap) <= ToleranceFrames ? 1 : 0;
            (i, j) = (i + (gap >= -ToleranceFrames ? 1 : 0), j + (gap <= ToleranceFrames ? 1 : 0));
        }

        return pairs;
    }

    private double Entropy<T>(Func<UnitOverlap, T> keyOf)
    {
        double total = Overlaps.Sum(each => each.FrameCount);
        return -Overlaps.GroupBy(keyOf).Select(group => group.Sum(each => each.FrameCount) / total)
            .Sum(share => share * Math.Log(share));
    }
}
