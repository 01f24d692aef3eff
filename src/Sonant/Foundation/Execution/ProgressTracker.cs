using System.Diagnostics;

namespace Sonant.Execution;

/// <summary>
/// Follows a long call through its stages. It adds up the work that threads finish and reports the fraction done, and it keeps
/// the measures that each pass of training records.
/// </summary>
internal sealed class ProgressTracker(IProgress<ProgressReport>? progress)
{
    // The remaining time is estimated only after this fraction of a stage is done.
    private const double MinFractionForEstimate = 0.01;

    private readonly Lock gate = new();
    private readonly Stopwatch stageClock = new();
    private string stage = "";
    private double stageWork;
    private double finishedWork;

    /// <summary>The status text that goes with the following reports. Each new stage clears it.</summary>
    public string Detail { get; set; } = "";

    /// <summary>The measures that <see cref="RecordPass"/> has recorded, in order.</summary>
    public List<TracePoint> Trace { get; } = [];

    /// <summary>Adds the measures of one more training pass, such as its log-likelihood, to <see cref="Trace"/>.</summary>
    public void RecordPass(params (string Measure, double Value)[] measures)
    {
        int pass = Trace.Count > 0 ? Trace[^1].Pass + 1 : 1;
        foreach ((string measure, double value) in measures)
        {
            Trace.Add(new TracePoint(pass, stage, measure, value));
        }
    }

    /// <summary>Starts a stage whose calls to <see cref="Advance"/> will add up to <paramref name="totalWork"/>.</summary>
    public void BeginStage(string name, double totalWork)
    {
        stage = name;
        stageWork = totalWork;
        finishedWork = 0;
        Detail = "";
        stageClock.Restart();
        Advance(0);
    }

    /// <summary>Counts finished work, in the unit of the stage's total, and reports progress. Any thread may call this.</summary>
    public void Advance(double work)
    {
        lock (gate)
        {
            finishedWork += work;
            double fraction = stageWork > 0 ? Math.Min(1, finishedWork / stageWork) : 1;
            progress?.Report(new ProgressReport(stage, fraction)
            {
                Remaining = fraction >= MinFractionForEstimate ? stageClock.Elapsed * ((1 - fraction) / fraction) : null,
                Detail = Detail,
            });
        }
    }
}
