namespace Sonant.Evaluation;

/// <summary>The frames that one unit shares with one phone of the reference.</summary>
internal sealed record UnitOverlap(string Unit, string Phone, long Frames);

/// <summary>How well discovered units follow the phones of a reference. Rates are percentages.</summary>
/// <param name="Boundaries">The changes of label in the reference.</param>
/// <param name="Proposed">Those in the hypothesis.</param>
/// <param name="Found">The pairs of the two that lie within 20 ms, each boundary in at most one.</param>
/// <param name="Overlaps">The unit-to-phone table, without its empty cells; the largest first.</param>
/// <param name="Coverage">What was scored.</param>
internal sealed record UnitScore(int Boundaries, int Proposed, int Found, IReadOnlyList<UnitOverlap> Overlaps, Coverage Coverage)
{
    private const int ToleranceFrames = 2;

    /// <summary>The share of the proposed boundaries that are right.</summary>
    public double Precision => 100.0 * Found / Math.Max(1, Proposed);

    /// <summary>The share of the reference's boundaries that are found.</summary>
    public double Recall => 100.0 * Found / Boundaries;

    /// <summary>The harmonic mean of precision and recall.</summary>
    public double FScore => 200.0 * Found / (Boundaries + Proposed);

    /// <summary>Like <see cref="FScore"/>, but too many boundaries cost more (Räsänen, Laine and Altosaar 2009).</summary>
    public double RValue
    {
        get
        {
            (double missed, double excess) = (100 - Recall, 100.0 * (Proposed - Boundaries) / Boundaries);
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
        100.0 * Overlaps.DistinctBy(each => each.Unit).Sum(each => each.Frames) / Overlaps.Sum(each => each.Frames);

    /// <summary>The number of labels in the hypothesis, silence included.</summary>
    public int Units => Overlaps.DistinctBy(each => each.Unit).Count();

    internal static UnitScore Of(Pairing pairing, ScoringOptions options)
    {
        Dictionary<(string Unit, string Phone), long> table = [];
        (int boundaries, int proposed, int found) = (0, 0, 0);
        foreach (Pair pair in pairing.Pairs.Where(pair => pair.Reference.Intervals.Count > 0))
        {
            (List<long> real, List<long> guessed, Stretch? before) = ([], [], null);
            foreach (Stretch stretch in FrameCounter.WithinReference(pair, options))
            {
                table[(stretch.Hypothesis, stretch.Reference)] =
                    table.GetValueOrDefault((stretch.Hypothesis, stretch.Reference)) + stretch.End - stretch.Start;
                real.AddRange(before is null || before.Reference == stretch.Reference ? [] : [stretch.Start]);
                guessed.AddRange(before is null || before.Hypothesis == stretch.Hypothesis ? [] : [stretch.Start]);
                before = stretch;
            }

            (boundaries, proposed, found) = (boundaries + real.Count, proposed + guessed.Count, found + Matched(real, guessed));
        }

        UnitOverlap[] overlaps =
        [
            .. table.Select(cell => new UnitOverlap(cell.Key.Unit, cell.Key.Phone, cell.Value))
                .OrderByDescending(each => each.Frames),
        ];
        return boundaries > 0
            ? new UnitScore(boundaries, proposed, found, overlaps, pairing.Coverage)
            : throw Scoring.NothingToScore(options);
    }

    // On a line, pairing the earliest that can be paired gives the most pairs.
    private static int Matched(List<long> real, List<long> guessed)
    {
        int pairs = 0;
        for (int i = 0, j = 0; i < real.Count && j < guessed.Count;)
        {
            long gap = guessed[j] - real[i];
            pairs += Math.Abs(gap) <= ToleranceFrames ? 1 : 0;
            (i, j) = (i + (gap >= -ToleranceFrames ? 1 : 0), j + (gap <= ToleranceFrames ? 1 : 0));
        }

        return pairs;
    }

    private double Entropy<T>(Func<UnitOverlap, T> keyOf)
    {
        double total = Overlaps.Sum(each => each.Frames);
        return -Overlaps.GroupBy(keyOf).Select(group => group.Sum(each => each.Frames) / total)
            .Sum(share => share * Math.Log(share));
    }
}
