using System.Text.Json.Nodes;

namespace Sonant.Reports;

/// <summary>
/// The section of a report that has a line chart for each stage and measure of some training traces. Runs that share a stage
/// and a measure are drawn in the same chart.
/// </summary>
internal sealed class TrainingCurveSection(IReadOnlyList<TrainingCurve> curves) : IReportSection
{
    private const int MaxPointsPerCurve = 1000;

    public IEnumerable<AudioClip> Clips => [];

    public JsonObject? ToJson(PageAudio pageAudio)
    {
        if (curves.Count == 0)
        {
            return null;
        }

        List<string> runs = [.. curves.Select(curve => curve.Source).Distinct()];
        var charts = curves.GroupBy(curve => (curve.Stage, curve.Measure, curve.StepName));
        JsonObject section = PageJson.CreateSection(
            "curves", "Training curves", "Point at a chart, or use the arrow keys in it, to read its values.");
        section["runs"] = PageJson.CreateArray(runs, run => run);
        section["charts"] = PageJson.CreateArray(charts, chart => new JsonObject
        {
            ["title"] = PageJson.Truncate($"{chart.Key.Stage}: {chart.Key.Measure}"),
            ["step"] = chart.Key.StepName,
            ["lines"] = PageJson.CreateArray(chart, curve => LineToJson(curve, runs.IndexOf(curve.Source))),
        });
        return section;
    }

    private static JsonObject LineToJson(TrainingCurve curve, int runIndex) => new()
    {
        ["run"] = runIndex,
        ["points"] = PageJson.CreateArray(Subsample(curve.Points), point => new JsonArray(point.Step, point.Value)),
    };

    // A long curve is reduced to evenly spaced points, which include its first and its last.
    private static IEnumerable<T> Subsample<T>(T[] points)
    {
        if (points.Length <= MaxPointsPerCurve)
        {
            return points;
        }

        long lastIndex = points.Length - 1;
        return Enumerable.Range(0, MaxPointsPerCurve).Select(i => points[i * lastIndex / (MaxPointsPerCurve - 1)]);
    }
}
