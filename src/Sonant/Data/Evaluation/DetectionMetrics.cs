namespace Sonant.Evaluation;

/// <summary>A point of a DET curve: the errors of accepting every trial that scores at least a threshold.</summary>
/// <param name="Threshold">The lowest score that is accepted. It is infinite where nothing is accepted.</param>
/// <param name="MissRate">The percentage of targets that are rejected.</param>
/// <param name="FalseAlarmRate">The percentage of non-targets that are accepted.</param>
internal sealed record DetPoint(double Threshold, double MissRate, double FalseAlarmRate);

/// <summary>
/// Measures a detector whose scores should be higher for target trials than for non-targets. There must be trials of both kinds.
/// </summary>
internal static class DetectionMetrics
{
    /// <summary>
    /// The detection-error trade-off curve, from accepting nothing to accepting everything. Trials with equal scores are accepted
    /// together.
    /// </summary>
    public static List<DetPoint> DetCurve(IReadOnlyList<(double Score, bool IsTarget)> trials)
    {
        int targetCount = trials.Count(trial => trial.IsTarget);
        int nonTargetCount = trials.Count - targetCount;
        int acceptedTargets = 0;
        int falseAlarms = 0;
        List<DetPoint> curve = [new DetPoint(double.PositiveInfinity, MissRate: 100, FalseAlarmRate: 0)];
        foreach (IGrouping<double, bool> tiedTrials in GroupByScoreDescending(trials))
        {
            acceptedTargets += tiedTrials.Count(isTarget => isTarget);
            falseAlarms += tiedTrials.Count(isTarget => !isTarget);
            double missRate = 100.0 * (targetCount - acceptedTargets) / targetCount;
            double falseAlarmRate = 100.0 * falseAlarms / nonTargetCount;
            curve.Add(new DetPoint(tiedTrials.Key, missRate, falseAlarmRate));
        }

        return curve;
    }

    /// <summary>The equal error rate in percent, taken as the minimum over the curve of the larger of the two rates.</summary>
    public static double EqualErrorRate(IEnumerable<DetPoint> curve) =>
        curve.Min(point => Math.Max(point.MissRate, point.FalseAlarmRate));

    /// <summary>
    /// The percentage of targets among the <paramref name="count"/> trials that score best. Trials that tie for the last places
    /// count in proportion, as they would on average if the tie were broken at random.
    /// </summary>
    public static double PrecisionAt(int count, IReadOnlyList<(double Score, bool IsTarget)> trials)
    {
        double expectedTargets = 0;
        int placesLeft = count;
        foreach (IGrouping<double, bool> tiedTrials in GroupByScoreDescending(trials))
        {
            if (placesLeft <= 0)
            {
                break;
            }

            int placesTaken = Math.Min(placesLeft, tiedTrials.Count());
            double targetShare = tiedTrials.Average(isTarget => isTarget ? 1 : 0);
            expectedTargets += placesTaken * targetShare;
            placesLeft -= placesTaken;
        }

        return 100 * expectedTargets / count;
    }

    private static IEnumerable<IGrouping<double, bool>> GroupByScoreDescending(
        IEnumerable<(double Score, bool IsTarget)> trials) =>
        trials.GroupBy(trial => trial.Score, trial => trial.IsTarget).OrderByDescending(tiedTrials => tiedTrials.Key);
}
