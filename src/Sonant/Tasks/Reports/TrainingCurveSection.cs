using System.Text.Json.Nodes;

namespace Sonant.Reports;

/// <summary>A chart for each stage and measure of some traces. Runs that share both are drawn together.</summary>
internal sealed class TrainingCurveSection(IReadOnlyList<TrainingCurve> curves) : IReportSection
{
    private const int MaxPoints = 1000;

    public IEnumerable<AudioClip> Clips => [];

    public JsonObject? ToJson(PageAudio pageAudio)
    {
        List<string> runs = [.. curves.Select(curve => curve.Source).Distinct()];
        JsonObject section = PageJson.CreateSection(
            "curves", "Training curves", "Point at a chart, or use the arrow keys in it, to read its values.");
        section["runs"] = PageJson.CreateArray(runs, run => run);
        section["charts"] = PageJson.CreateArray(curves.GroupBy(each => (each.Stage, each.Measure, each.Step)), chart => new JsonObject
        {
            ["title"] = PageJson.Truncate($"{chart.Key.Stage}: {chart.Key.Measure}"),
            ["step"] = chart.Key.Step,
            ["lines"] = PageJson.CreateArray(chart, curve => new JsonObject
            {
                ["run"] = runs.IndexOf(curve.Source),
                ["points"] = PageJson.CreateArray(Subsample(curve.Points), point => new JsonArray(point.Step, point.Value)),
            }),
        });
        return curves.Count > 0 ? section : null;
    }

    // Evenly spaced, with the first and the last.
    private static IEnumerable<T> Subsample<T>(T[] points) => points.Length <= MaxPoints
        ? points
        : Enumerable.Range(0, MaxPoints).Select(i => points[(long)i * (points.Length - 1) / (MaxPoints - 1)]);
}
