using System.Diagnostics;
using Sonant.Execution;
using Sonant.IO;
using Spectre.Console;

namespace Sonant.Cli;

/// <summary>Shows a long call's progress: as a live bar on a terminal, and as an occasional line in a log.</summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(10);

    public static T WithBar<T>(TextWriter error, Func<IProgress<ProgressReport>, T> work) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 20 }, new TaskDescriptionColumn { Alignment = Justify.Left })
            .Start(context =>
            {
                ProgressTask bar = context.AddTask("Starting", maxValue: 1.0001);
                return work(
                    new Listener(report => (bar.Value, bar.Description) = (report.Fraction, Markup.Escape(Describe(report)))));
            });

    public static T WithLines<T>(TextWriter error, Func<IProgress<ProgressReport>, T> work)
    {
        var sinceLine = Stopwatch.StartNew();
        return work(new Listener(report =>
        {
            if (sinceLine.Elapsed >= LogInterval)
            {
                error.WriteLine(Describe(report));
                sinceLine.Restart();
            }
        }));
    }

    public static string Describe(ProgressReport report) =>
        FormattableString.Invariant($"{report.Stage} {Math.Floor(100 * report.Fraction)}%")
        + (report.Remaining is { } remaining ? $", {MessageText.Duration(remaining.TotalSeconds)} left" : "")
        + (report.Detail.Length > 0 ? $" ({report.Detail})" : "");

    // Progress<T> would post reports to the thread pool, where they could arrive out of order or after the end.
    private sealed class Listener(Action<ProgressReport> listen) : IProgress<ProgressReport>
    {
        public void Report(ProgressReport value) => listen(value);
    }
}
