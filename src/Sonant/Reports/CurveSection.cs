using System.Text.Json.Nodes;

namespace Sonant.Reports;

/// <summary>A chart for each stage and measure of some traces. Runs that share both are drawn together.</summary>
internal sealed class CurveSection(IReadOnlyList<Curve> curves) : ISection
{
    private const int MostPoints = 1000;

    public IEnumerable<Clip> Clips => [];

    public JsonObject? Describe(Soundtrack soundtrack)
    {
        List<string> runs = [.. curves.Select(curve => curve.Source).Distinct()];
        JsonObject section = PageData.Section(
            "curves", "Training curves", "Point at a chart, or use the arrow keys in it, to read its values.");
        section["runs"] = PageData.List(runs, run => run);
        section["charts"] = PageData.List(curves.GroupBy(each => (each.Stage, each.Measure, each.Step)), chart => new JsonObject
        {
            ["title"] = PageData.Text($"{chart.Key.Stage}: {chart.Key.Measure}"),
            ["step"] = chart.Key.Step,
            ["lines"] = PageData.List(chart, curve => new JsonObject
            {
                ["run"] = runs.IndexOf(curve.Source),
                ["points"] = PageData.List(Thinned(curve.Points), point => new JsonArray(point.Step, point.Value)),
            }),
        });
        return curves.Count > 0 ? section : null;
    }

    // Evenly spaced, with the first and the last.
    private static IEnumerable<T> Thinned<T>(T[] points) => points.Length <= MostPoints
        ? points
        : Enumerable.Range(0, MostPoints).Select(i => points[(long)i * (points.Length - 1) / (MostPoints - 1)]);
}
