using System.Diagnostics;

namespace Sonant.Execution;

/// <summary>Adds up the work that threads finish, and reports it.</summary>
internal sealed class ProgressTracker(IProgress<ProgressReport>? progress)
{
    private readonly Lock gate = new();
    private readonly Stopwatch clock = new();
    private string stage = "";
    private double total, done;

    public string Detail { get; set; } = "";

    public List<TracePoint> Trace { get; } = [];

    /// <summary>Notes how training stands after a pass.</summary>
    public void RecordPass(params (string Measure, double Value)[] measures)
    {
        int pass = Trace is [.., var last] ? last.Pass + 1 : 1;
        Trace.AddRange(measures.Select(each => new TracePoint(pass, stage, each.Measure, each.Value)));
    }

    /// <summary>Starts a stage whose calls to <see cref="Advance"/> will add up to <paramref name="totalWork"/>.</summary>
    public void BeginStage(string name, double totalWork)
    {
        (stage, total, done, Detail) = (name, totalWork, 0, "");
        clock.Restart();
        Advance(0);
    }

    public void Advance(double work)
    {
        lock (gate)
        {
            done += work;
            double fraction = total > 0 ? Math.Min(1, done / total) : 1;
            progress?.Report(new ProgressReport(stage, fraction)
            {
                Remaining = fraction >= 0.01 ? clock.Elapsed * ((1 - fraction) / fraction) : null,
                Detail = Detail,
            });
        }
    }
}
