namespace Sonant.Evaluation;

/// <summary>The number of 10 ms frames that have both one discovered unit and one phone of the reference.</summary>
internal sealed record UnitOverlap(string Unit, string Phone, long FrameCount);

/// <summary>How well discovered units follow the phones of a reference. Every measure is a percentage.</summary>
/// <param name="ReferenceBoundaryCount">The number of changes of label in the reference.</param>
/// <param name="ProposedBoundaryCount">The number of changes of label in the hypothesis.</param>
/// <param name="MatchedBoundaryCount">
/// The number of proposed boundaries that pair, one to one, with one of the reference within two frames. The reference's times
/// are rounded to frames first, so a distance of up to 25 ms can pass.
/// </param>
/// <param name="ExactMatchCount">The number that pair with one within 20 ms of the reference's unrounded time.</param>
/// <param name="Overlaps">The unit-to-phone contingency table without its empty cells, the largest cell first.</param>
/// <param name="Coverage">Which tier and utterances were scored.</param>
internal sealed record UnitDiscoveryScore(
    int ReferenceBoundaryCount,
    int ProposedBoundaryCount,
    int MatchedBoundaryCount,
    int ExactMatchCount,
    IReadOnlyList<UnitOverlap> Overlaps,
    Coverage Coverage)
{
    private const int ToleranceFrames = 2;

    // The margin keeps binary error from excluding a distance of just 20 ms.
    private const double ExactToleranceFrames = ToleranceFrames + 1e-6;

    /// <summary>The percentage of the proposed boundaries that are matched.</summary>
    public double Precision => 100.0 * MatchedBoundaryCount / Math.Max(1, ProposedBoundaryCount);

    /// <summary>The percentage of the reference's boundaries that are matched.</summary>
    public double Recall => 100.0 * MatchedBoundaryCount / ReferenceBoundaryCount;

    /// <summary>The harmonic mean of precision and recall.</summary>
    public double FScore => 200.0 * MatchedBoundaryCount / (ReferenceBoundaryCount + ProposedBoundaryCount);

    /// <summary><see cref="Precision"/> at a tolerance of exactly 20 ms.</summary>
    public double ExactPrecision => 100.0 * ExactMatchCount / Math.Max(1, ProposedBoundaryCount);

    /// <summary><see cref="Recall"/> at a tolerance of exactly 20 ms.</summary>
    public double ExactRecall => 100.0 * ExactMatchCount / ReferenceBoundaryCount;

    /// <summary><see cref="FScore"/> at a tolerance of exactly 20 ms, which is that of Lee and Glass (2012).</summary>
    public double ExactFScore => 200.0 * ExactMatchCount / (ReferenceBoundaryCount + ProposedBoundaryCount);

    /// <summary>Like <see cref="FScore"/>, but over-segmentation costs more (Räsänen, Laine and Altosaar 2009).</summary>
    public double RValue
    {
        get
        {
            double missRate = 100 - Recall;
            double overSegmentation = 100.0 * (ProposedBoundaryCount - ReferenceBoundaryCount) / ReferenceBoundaryCount;
            double distanceFromIdeal = double.Hypot(missRate, overSegmentation);
            double distanceFromNoInsertions = Math.Abs(missRate + overSegmentation) / Math.Sqrt(2);
            return 100 - ((distanceFromIdeal + distanceFromNoInsertions) / 2);
        }
    }

    /// <summary>The mutual information of a frame's unit and phone, divided by the mean of their entropies.</summary>
    public double NormalizedMutualInformation
    {
        get
        {
            double sumOfEntropies = Entropy(cell => cell.Unit) + Entropy(cell => cell.Phone);
            double jointEntropy = Entropy(cell => cell);
            return 200 * (sumOfEntropies - jointEntropy) / sumOfEntropies;
        }
    }

    /// <summary>The percentage of frames that have their unit's commonest phone.</summary>
    public double Purity
    {
        get
        {
            // The cells are sorted by size, so a unit's first cell is that of its commonest phone.
            long majorityFrames = Overlaps.DistinctBy(cell => cell.Unit).Sum(cell => cell.FrameCount);
            return 100.0 * majorityFrames / Overlaps.Sum(cell => cell.FrameCount);
        }
    }

    /// <summary>The number of different labels in the hypothesis, silence included.</summary>
    public int UnitCount => Overlaps.DistinctBy(cell => cell.Unit).Count();

    internal static UnitDiscoveryScore Compute(UtterancePairing pairing, ScoringOptions options)
    {
        Dictionary<(string Unit, string Phone), long> frameCounts = [];
        int referenceCount = 0;
        int proposedCount = 0;
        int matchedCount = 0;
        int exactCount = 0;
        foreach (UtterancePair pair in pairing.Pairs.Where(pair => pair.Reference.Intervals.Count > 0))
        {
            LabelPairRun[] runs = [.. FrameCounter.RunsWithinReference(pair, options)];
            foreach (LabelPairRun run in runs)
            {
                (string Unit, string Phone) labels = (run.Hypothesis, run.Reference);
                frameCounts[labels] = frameCounts.GetValueOrDefault(labels) + run.FrameCount;
            }

            List<long> referenceBoundaries = BoundaryFrames(runs, run => run.Reference);
            List<long> proposedBoundaries = BoundaryFrames(runs, run => run.Hypothesis);
            referenceCount += referenceBoundaries.Count;
            proposedCount += proposedBoundaries.Count;
            matchedCount += CountMatchedBoundaries(referenceBoundaries, proposedBoundaries);
            exactCount += CountExactMatches(FrameCounter.Unround(referenceBoundaries, pair.Reference), proposedBoundaries);
        }

        if (referenceCount == 0)
        {
            throw Scoring.NothingToScoreError(options);
        }

        IEnumerable<UnitOverlap> cells = frameCounts.Select(cell => new UnitOverlap(cell.Key.Unit, cell.Key.Phone, cell.Value));
        UnitOverlap[] overlaps = [.. cells.OrderByDescending(cell => cell.FrameCount)];
        return new UnitDiscoveryScore(referenceCount, proposedCount, matchedCount, exactCount, overlaps, pairing.Coverage);
    }

    // Gives the frames at which one side's label changes.
    private static List<long> BoundaryFrames(LabelPairRun[] runs, Func<LabelPairRun, string> labelOf)
    {
        List<long> frames = [];
        for (int i = 1; i < runs.Length; i++)
        {
            if (labelOf(runs[i]) != labelOf(runs[i - 1]))
            {
                frames.Add(runs[i].StartFrame);
            }
        }

        return frames;
    }

    // Both lists are in time order. For points on a line, always pairing the earliest that can be paired gives the most pairs.
    private static int CountMatchedBoundaries(List<long> reference, List<long> proposed)
    {
        int matchedCount = 0;
        int referenceIndex = 0;
        int proposedIndex = 0;
        while (referenceIndex < reference.Count && proposedIndex < proposed.Count)
        {
            long offsetFrames = proposed[proposedIndex] - reference[referenceIndex];
            if (offsetFrames < -ToleranceFrames)
            {
                proposedIndex++;
            }
            else if (offsetFrames > ToleranceFrames)
            {
                referenceIndex++;
            }
            else
            {
                matchedCount++;
                referenceIndex++;
                proposedIndex++;
            }
        }

        return matchedCount;
    }

    // Each proposed boundary in turn takes the nearest reference boundary that is still free, if that is within the tolerance.
    // Both lists are in time order and in frames.
    private static int CountExactMatches(double[] reference, List<long> proposed)
    {
        var isTaken = new bool[reference.Length];
        int first = 0;
        foreach (long frame in proposed)
        {
            while (first < reference.Length && reference[first] < frame - ExactToleranceFrames)
            {
                first++;
            }

            int nearest = -1;
            for (int i = first; i < reference.Length && reference[i] <= frame + ExactToleranceFrames; i++)
            {
                if (!isTaken[i] && (nearest < 0 || Math.Abs(reference[i] - frame) < Math.Abs(reference[nearest] - frame)))
                {
                    nearest = i;
                }
            }

            if (nearest >= 0)
            {
                isTaken[nearest] = true;
            }
        }

        return isTaken.Count(taken => taken);
    }

    // The entropy in nats of a frame's key.
    private double Entropy<T>(Func<UnitOverlap, T> keyOf)
    {
        double totalFrames = Overlaps.Sum(cell => cell.FrameCount);
        IEnumerable<double> probabilities =
            Overlaps.GroupBy(keyOf).Select(cells => cells.Sum(cell => cell.FrameCount) / totalFrames);
        return -probabilities.Sum(probability => probability * Math.Log(probability));
    }
}
