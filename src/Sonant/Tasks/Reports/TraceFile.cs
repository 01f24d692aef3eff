using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>One measure of one stage of a run.</summary>
/// <param name="Source">The file that it came from.</param>
/// <param name="Stage">Such as "Training".</param>
/// <param name="Measure">Such as "log-likelihood".</param>
/// <param name="Step">What is counted along the curve: "pass" or "sweep".</param>
/// <param name="Points">In the order of their steps.</param>
internal sealed record TrainingCurve(string Source, string Stage, string Measure, string Step, (double Step, double Value)[] Points);

/// <summary>Reads the tables that training and discovery write of their progress.</summary>
internal static class TraceFile
{
    private const int MaxCurves = 100;

    private static readonly string[] TrainingColumns = ["pass", "stage", "measure", "value"];
    private static readonly string[] DiscoveryColumns = ["sweep", "log_likelihood", "units", "components"];

    /// <exception cref="InputException">The file is missing, malformed or of another kind.</exception>
    public static TrainingCurve[] Read(string path)
    {
        List<TextLine> lines = [.. TextFile.ReadRawLines(path)];
        bool isDiscovery = DelimitedTable.FindHeaderLine(lines, DiscoveryColumns) is not null;
        string[] columns = isDiscovery ? DiscoveryColumns : TrainingColumns;
        int header = DelimitedTable.FindHeaderLine(lines, columns) ?? throw new InputException(
            path, "this is not a trace", "give the file that 'sonant train --trace' or 'sonant discover --trace' wrote", 1);
        IEnumerable<TableRow> rows = DelimitedTable.Read(path, [.. lines.Where(line => line.Number >= header)], columns);
        IEnumerable<(string Stage, string Measure, double Step, double Value)> points = isDiscovery
            ? rows.SelectMany(
                _ => DiscoveryColumns[1..], (row, name) => ("Discovery", name.Replace('_', '-'), row.GetNumber("sweep"), row.GetNumber(name)))
            : rows.Select(row => (row.GetRequired("stage"), row.GetRequired("measure"), row.GetNumber("pass"), row.GetNumber("value")));
        TrainingCurve[] curves =
        [
            .. points.GroupBy(each => (each.Stage, each.Measure), each => (each.Step, each.Value)).Select(curve =>
                new TrainingCurve(path, curve.Key.Stage, curve.Key.Measure, columns[0], [.. curve.OrderBy(each => each.Step)])),
        ];
        return curves.Length switch
        {
            0 => throw new InputException(path, "the trace has no rows", "check that the step that wrote it finished"),
            > MaxCurves => throw new InputException(
                path, $"it has {curves.Length} curves, and at most {MaxCurves} are drawn", "keep those that matter"),
            _ => curves,
        };
    }
}
