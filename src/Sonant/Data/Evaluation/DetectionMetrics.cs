namespace Sonant.Evaluation;

/// <summary>The errors of accepting every trial that scores at least a threshold.</summary>
/// <param name="Threshold">Infinite where nothing is accepted.</param>
/// <param name="MissRate">The percentage of targets that are rejected.</param>
/// <param name="FalseAlarmRate">The percentage of the other trials that are accepted.</param>
internal sealed record DetPoint(double Threshold, double MissRate, double FalseAlarmRate);

/// <summary>Measures of scores that should be higher for targets than for other trials. There must be some of each.</summary>
internal static class DetectionMetrics
{
    /// <summary>The detection-error trade-off, from accepting nothing to accepting all. Equal scores go together.</summary>
    public static List<DetPoint> DetCurve(IReadOnlyList<(double Score, bool IsTarget)> trials)
    {
        (int targets, int found, int alarms) = (trials.Count(trial => trial.IsTarget), 0, 0);
        List<DetPoint> curve = [new(double.PositiveInfinity, 100, 0)];
        foreach (IGrouping<double, bool> tie in GroupByScoreDescending(trials))
        {
            (found, alarms) = (found + tie.Count(isTarget => isTarget), alarms + tie.Count(isTarget => !isTarget));
            curve.Add(new(tie.Key, 100.0 * (targets - found) / targets, 100.0 * alarms / (trials.Count - targets)));
        }

        return curve;
    }

    /// <summary>The least that the larger of the two rates can be.</summary>
    public static double EqualErrorRate(IEnumerable<DetPoint> curve) =>
        curve.Min(point => Math.Max(point.MissRate, point.FalseAlarmRate));

    /// <summary>The percentage of targets among so many of the best trials. Equal scores share the last places.</summary>
    public static double PrecisionAt(int count, IReadOnlyList<(double Score, bool IsTarget)> trials)
    {
        (double found, int left) = (0, count);
        foreach (IGrouping<double, bool> tie in GroupByScoreDescending(trials).TakeWhile(_ => left > 0))
        {
            int taken = Math.Min(left, tie.Count());
            (found, left) = (found + (taken * tie.Average(isTarget => isTarget ? 1 : 0)), left - taken);
        }

        return 100 * found / count;
    }

    private static IEnumerable<IGrouping<double, bool>> GroupByScoreDescending(IEnumerable<(double Score, bool IsTarget)> trials) =>
        trials.GroupBy(trial => trial.Score, trial => trial.IsTarget).OrderByDescending(tie => tie.Key);
}
