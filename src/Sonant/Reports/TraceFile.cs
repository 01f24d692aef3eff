using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>One measure of one stage of a run.</summary>
/// <param name="Source">The file that it came from.</param>
/// <param name="Stage">Such as "Training".</param>
/// <param name="Measure">Such as "log-likelihood".</param>
/// <param name="Step">What is counted along the curve: "pass" or "sweep".</param>
/// <param name="Points">In the order of their steps.</param>
internal sealed record Curve(string Source, string Stage, string Measure, string Step, (double Step, double Value)[] Points);

/// <summary>Reads the tables that training and discovery write of their progress.</summary>
internal static class TraceFile
{
    private const int MostCurves = 100;

    private static readonly string[] Training = ["pass", "stage", "measure", "value"];
    private static readonly string[] Discovery = ["sweep", "log_likelihood", "units", "components"];

    /// <exception cref="InputException">The file is missing, malformed or of another kind.</exception>
    public static Curve[] Read(string path)
    {
        List<TextLine> lines = [.. TextFile.ReadRawLines(path)];
        bool isDiscovery = Table.HeaderLine(lines, Discovery) is not null;
        string[] columns = isDiscovery ? Discovery : Training;
        int header = Table.HeaderLine(lines, columns) ?? throw new InputException(
            path, "this is not a trace", "give the file that 'sonant train --trace' or 'sonant discover --trace' wrote", 1);
        IEnumerable<TableRow> rows = Table.Read(path, [.. lines.Where(line => line.Number >= header)], columns);
        IEnumerable<(string Stage, string Measure, double Step, double Value)> points = isDiscovery
            ? rows.SelectMany(
                _ => Discovery[1..], (row, name) => ("Discovery", name.Replace('_', '-'), row.Number("sweep"), row.Number(name)))
            : rows.Select(row => (row.Filled("stage"), row.Filled("measure"), row.Number("pass"), row.Number("value")));
        Curve[] curves =
        [
            .. points.GroupBy(each => (each.Stage, each.Measure), each => (each.Step, each.Value)).Select(curve =>
                new Curve(path, curve.Key.Stage, curve.Key.Measure, columns[0], [.. curve.OrderBy(each => each.Step)])),
        ];
        return curves.Length switch
        {
            0 => throw new InputException(path, "the trace has no rows", "check that the step that wrote it finished"),
            > MostCurves => throw new InputException(
                path, $"it has {curves.Length} curves, and at most {MostCurves} are drawn", "keep those that matter"),
            _ => curves,
        };
    }
}
