using System.Diagnostics;
using Sonant.Execution;
using Sonant.IO;
using Spectre.Console;

namespace Sonant.Cli.Output;

/// <summary>Shows a long call's progress: as a live bar on a screen, or as an occasional line in a log.</summary>
internal static class ProgressDisplay
{
    private const int BarWidth = 20;

    // The bar's end lies just beyond 1, so that a finished stage does not mark the whole bar as finished.
    private const double BarEnd = 1.0001;

    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(10);

    public static T WithBar<T>(TextWriter error, Func<IProgress<ProgressReport>, T> work)
    {
        var settings = new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes };
        Progress display = AnsiConsole.Create(settings)
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = BarWidth }, new TaskDescriptionColumn { Alignment = Justify.Left });
        return display.Start(context =>
        {
            ProgressTask bar = context.AddTask("Starting", maxValue: BarEnd);
            return work(new SynchronousProgress(report =>
            {
                bar.Value = report.Fraction;
                bar.Description = Markup.Escape(Describe(report));
            }));
        });
    }

    public static T WithLogLines<T>(TextWriter error, Func<IProgress<ProgressReport>, T> work)
    {
        var sinceLastLine = Stopwatch.StartNew();
        return work(new SynchronousProgress(report =>
        {
            if (sinceLastLine.Elapsed >= LogInterval)
            {
                error.WriteLine(Describe(report));
                sinceLastLine.Restart();
            }
        }));
    }

    private static string Describe(ProgressReport report)
    {
        string timeLeft = report.Remaining is { } remaining ? $", {MessageText.Duration(remaining.TotalSeconds)} left" : "";
        string detail = report.Detail.Length > 0 ? $" ({report.Detail})" : "";
        return FormattableString.Invariant($"{report.Stage} {Math.Floor(100 * report.Fraction)}%{timeLeft}{detail}");
    }

    // Progress<T> would post reports to the thread pool, where they could arrive out of order or after the end.
    private sealed class SynchronousProgress(Action<ProgressReport> show) : IProgress<ProgressReport>
    {
        public void Report(ProgressReport value) => show(value);
    }
}
