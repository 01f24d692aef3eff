using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>
/// Reads the table that <c>sonant train --trace</c> or <c>sonant discover --trace</c> writes. A training trace has a row for
/// each measure of each pass. A discovery trace has a row for each sweep and a column for each measure.
/// </summary>
internal static class TraceFile
{
    private const int MaxCurves = 100;

    // In both layouts, the first column counts the steps.
    private static readonly string[] TrainingColumns = ["pass", "stage", "measure", "value"];
    private static readonly string[] DiscoveryColumns = ["sweep", "log_likelihood", "units", "components"];

    /// <summary>Returns a curve for each stage and measure in the file.</summary>
    /// <exception cref="InputException">The file is missing, malformed or of another kind.</exception>
    public static TrainingCurve[] Read(string path)
    {
        List<TextLine> lines = [.. TextFile.ReadRawLines(path)];
        bool isDiscovery = DelimitedTable.FindHeaderLine(lines, DiscoveryColumns) is not null;
        string[] columns = isDiscovery ? DiscoveryColumns : TrainingColumns;
        if (DelimitedTable.FindHeaderLine(lines, columns) is not { } headerLine)
        {
            throw new InputException(
                path, "this is not a trace", "give the file that 'sonant train --trace' or 'sonant discover --trace' wrote", 1);
        }

        IEnumerable<TableRow> rows = DelimitedTable.Read(path, [.. lines.Where(line => line.Number >= headerLine)], columns);
        IEnumerable<TracePoint> points = isDiscovery ? rows.SelectMany(ParseDiscoveryRow) : rows.Select(ParseTrainingRow);
        TrainingCurve[] curves =
        [
            .. points.GroupBy(point => (point.Stage, point.Measure), point => (point.Step, point.Value))
                .Select(curve => new TrainingCurve(
                    path, curve.Key.Stage, curve.Key.Measure, StepName: columns[0], [.. curve.OrderBy(point => point.Step)])),
        ];
        if (curves.Length == 0)
        {
            throw new InputException(path, "the trace has no rows", "check that the step that wrote it finished");
        }

        if (curves.Length > MaxCurves)
        {
            throw new InputException(
                path, $"it has {curves.Length} curves, and at most {MaxCurves} are drawn", "keep those that matter");
        }

        return curves;
    }

    private static TracePoint ParseTrainingRow(TableRow row) =>
        new(row.GetRequired("stage"), row.GetRequired("measure"), row.GetNumber("pass"), row.GetNumber("value"));

    private static IEnumerable<TracePoint> ParseDiscoveryRow(TableRow row) => DiscoveryColumns.Skip(1)
        .Select(column => new TracePoint("Discovery", column.Replace('_', '-'), row.GetNumber("sweep"), row.GetNumber(column)));

    private readonly record struct TracePoint(string Stage, string Measure, double Step, double Value);
}
